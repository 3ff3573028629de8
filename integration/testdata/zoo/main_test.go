package main

import (
	"net/url"
	"testing"
)

func TestLostWrite(t *testing.T) {
	u := &url.URL{}
	u.Query().Set("pet", "dog")
	t.Log(u)
}
