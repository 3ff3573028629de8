// Package queue copies readers in the background.
package queue

import (
	"io"
	"os"
)

var kept, closed = make(chan io.Reader), make(chan io.Reader)

func Print(r io.Reader)         { kept <- r }
func PrintAndClose(r io.Reader) { closed <- r }

func Run() {
	for {
		select {
		case r := <-kept:
			r.Read(nil)
		case r := <-closed:
			io.Copy(os.Stdout, r)
			r.(io.Closer).Close()
		}
	}
}
