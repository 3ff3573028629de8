package left_test

import (
	"testing"

	"layers/left"
)

func TestCount(t *testing.T) {
	left.Count("three") // want typeassert
}
