package doubleclose

import "testing"

// The test knows that it causes just one error.
func TestHandler(t *testing.T) {
	done := make(chan bool)
	Serve(func() { close(done) })
	<-done
}
