// Writers whose output is incomplete until they are closed or flushed.
package writers

import (
	"archive/tar"
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"encoding/csv"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"os"
)

func flushIsNotEnough(data []byte) []byte {
	var buf bytes.Buffer
	zw := gzip.NewWriter(&buf) // want `zw is never closed`
	zw.Write(data)
	zw.Flush()
	return buf.Bytes()
}

func failureAbandonsOutput(w io.Writer, r io.Reader) error {
	zw := gzip.NewWriter(w)
	if _, err := io.Copy(zw, r); err != nil {
		return err
	}
	return zw.Close()
}

func outerOnly(w io.Writer) error {
	zw := gzip.NewWriter(w) // want `zw is never closed`
	tw := tar.NewWriter(zw)
	tw.WriteHeader(nil)
	return tw.Close()
}

func fileUnderneath() {
	f, _ := os.Create("a") // want `f is never closed`
	zw := gzip.NewWriter(f)
	zw.Close()
}

func form(url string) {
	var body bytes.Buffer
	mw := multipart.NewWriter(&body) // want `mw is never closed`
	mw.WriteField("a", "b")
	if resp, err := http.Post(url, mw.FormDataContentType(), &body); err == nil {
		resp.Body.Close()
	}
}

func boundary() string { return multipart.NewWriter(nil).Boundary() }

func discarded(data []byte) { gzip.NewWriter(io.Discard).Write(data) }

func encoded(w io.Writer, data []byte) {
	base64.NewEncoder(base64.StdEncoding, w).Write(data) // want `the block encoder from base64.NewEncoder is never closed`
}

func buffered(w io.Writer) {
	out := bufio.NewWriter(w) // want `out is never flushed`
	fmt.Fprintln(out, "x")
}

func adoptedBuffer(w io.Writer) {
	out := bufio.NewWriter(w)
	csv.NewWriter(out).WriteAll(nil)
}

type compressed struct {
	http.ResponseWriter
	zw *gzip.Writer
}

func (c compressed) Write(p []byte) (int, error) { return c.zw.Write(p) }

func middleware(next http.Handler, w http.ResponseWriter, r *http.Request) {
	zw := gzip.NewWriter(w)
	defer zw.Close()
	next.ServeHTTP(compressed{w, zw}, r)
}

func writeBuffered(w io.Writer) error {
	bw := bufio.NewWriter(w)
	bw.WriteString("a")
	return bw.Flush()
}

// bufio.NewWriter returns a bufio.Writer that it is given, so one Flush serves both.
func sharedBuffer() error { return writeBuffered(bufio.NewWriter(os.Stdout)) }

func sharedWithCSV() {
	w := csv.NewWriter(bufio.NewWriter(os.Stdout))
	w.Write([]string{"a"})
	w.Flush()
}

func bufferOverGzip() error {
	zw := gzip.NewWriter(os.Stdout) // want `zw is never closed`
	return writeBuffered(zw)
}
