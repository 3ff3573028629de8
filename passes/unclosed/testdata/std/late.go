package std

import (
	"bufio"
	"bytes"
	"compress/flate"
	"compress/gzip"
	"io"
	"os"
	"sync"
)

func endless(names <-chan string) {
	for name := range names {
		f, err := os.Open(name) // want `f is not closed before the function returns: the defer at late.go:19 is in a loop that has no bound`
		if err != nil {
			continue
		}
		defer f.Close()
	}
}

func bounded(names []string) {
	for _, name := range names {
		if f, err := os.Open(name); err == nil {
			defer f.Close()
		}
	}
	for tries := 0; ; tries++ {
		if f, err := os.Open("a"); err == nil {
			defer f.Close()
		}
		if tries == 3 {
			return
		}
	}
}

func takenBeforeDeferredClose(data []byte) []byte {
	var buf bytes.Buffer
	zw := gzip.NewWriter(&buf) // want `zw is not closed before its output is taken at late.go:44`
	defer zw.Close()
	zw.Write(data)
	return buf.Bytes()
}

func takenAfterClose(data []byte) []byte {
	var buf bytes.Buffer
	zw := gzip.NewWriter(&buf)
	defer zw.Close()
	zw.Write(data)
	println(buf.String())
	zw.Close()
	return buf.Bytes()
}

func bufferOutlives(data []byte) *bytes.Buffer {
	buf := new(bytes.Buffer)
	zw := gzip.NewWriter(buf)
	defer zw.Close()
	zw.Write(data)
	println(buf.String())
	return buf
}

func syncFlush(w io.Writer, data []byte) {
	zw, _ := flate.NewWriter(w, 1)
	zw.Write(data)
	zw.Flush()
}

func bufferBeneath(w io.Writer, data []byte) {
	zw := gzip.NewWriter(bufio.NewWriter(w)) // want `the buffered writer from bufio.NewWriter is .* flushed`
	zw.Write(data)
	zw.Close()
}

var pool sync.Pool

func pooled(w io.Writer, data []byte) {
	zw := pool.Get().(*gzip.Writer)
	defer pool.Put(zw)
	zw.Reset(w) // want `zw is .* closed`
	zw.Write(data)
}

func resetForOthers(get func() *gzip.Writer, w io.Writer, data []byte) {
	zw := get()
	zw.Reset(w)
	zw.Write(data)
}
