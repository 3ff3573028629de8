// Streams of unknown type, and closed things that are handed over as streams.
package streams

import (
	"compress/flate"
	"compress/gzip"
	"image"
	"image/png"
	"io"
	"io/fs"
	"mime/multipart"
	"net/http"
	"os"
)

func requestBody(r *http.Request) ([]byte, error) {
	r.Body.Close()
	return io.ReadAll(r.Body) // want `r.Body is used after it was closed`
}

func limitedBody(url string) ([]byte, error) {
	resp, err := http.Get(url)
	if err != nil {
		return nil, err
	}
	limited := http.MaxBytesReader(nil, resp.Body, 100)
	resp.Body.Close()
	return io.ReadAll(limited) // want `limited is used after it was closed`
}

// Close may end only the sending half of a two-way stream.
func halfClosed(session io.ReadWriteCloser) ([]byte, error) {
	session.Close()
	return io.ReadAll(session)
}

func reset(r io.ReadCloser, next io.Reader) ([]byte, error) {
	r.Close()
	r.(flate.Resetter).Reset(next, nil)
	return io.ReadAll(r)
}

type bucket interface {
	Put(name string, content io.Reader) error
	Forget(io.ReadCloser)
}

func upload(b bucket, name string) error {
	f, err := os.Open(name)
	if err != nil {
		return err
	}
	f.Close()
	return b.Put(name, f) // want `f is used after it was closed`
}

func put(b bucket, content io.Reader) error { return b.Put("name", content) }

func uploadByHelper(b bucket, f *os.File) error {
	f.Close()
	return put(b, f) // want `f is used after it was closed`
}

// What can be closed may be passed on for other reasons than to read it.
func forget(b bucket, f *os.File) {
	f.Close()
	b.Forget(f)
}

func encode(f *os.File, m image.Image) error {
	f.Close()
	return png.Encode(f, m) // want `f is used after it was closed`
}

func ignore(io.Reader) {}

func copyIf(wanted bool, r io.Reader) {
	if wanted {
		io.Copy(os.Stdout, r)
	}
}

func unused(f *os.File) {
	f.Close()
	ignore(f)
	copyIf(false, f)
}

type compressed struct {
	http.ResponseWriter
	zw *gzip.Writer
}

func (c compressed) Write(p []byte) (int, error) { return c.zw.Write(p) }

func middleware(next http.Handler, w http.ResponseWriter, r *http.Request) {
	zw := gzip.NewWriter(w)
	zw.Close()
	next.ServeHTTP(compressed{w, zw}, r) // want `is used after its compressor was closed`
}

func decode(f multipart.File) error {
	_, _, err := image.Decode(f)
	return err
}

func decodeUpload(r *http.Request) error {
	f, _, err := r.FormFile("picture")
	if err != nil {
		return err
	}
	f.Close()
	return decode(f) // want `f is used after it was closed`
}

func fromFS(fsys fs.FS) ([]byte, error) {
	f, err := fsys.Open("name")
	if err != nil {
		return nil, err
	}
	f.Close()
	return io.ReadAll(f) // want `f is used after it was closed`
}

func failure(resp *http.Response) (text []byte) {
	if resp.StatusCode != http.StatusOK {
		text, _ = io.ReadAll(resp.Body)
	}
	return text
}

func closedWhateverTheStatus(url string) []byte {
	resp, err := http.Get(url)
	if err != nil {
		return nil
	}
	resp.Body.Close()
	return failure(resp) // want `resp is used after its response body was closed`
}

func closedOnSuccess(url string) []byte {
	resp, err := http.Get(url)
	if err != nil {
		return nil
	}
	if resp.StatusCode/100 == 2 {
		resp.Body.Close()
		return failure(resp)
	}
	return nil
}
