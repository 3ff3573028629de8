// Readers of pipes that are abandoned while a goroutine writes.
package pipes

import (
	"encoding/json"
	"io"
	"net/http"
)

func produce(w *io.PipeWriter, v any) { w.CloseWithError(json.NewEncoder(w).Encode(v)) }

func upload(send func(io.Reader) error, v any) error {
	r, w := io.Pipe() // want `^r, the read end of the pipe, is not closed before the return at pipes.go:16: if send fails, the goroutine started at pipes.go:14 blocks in its write$`
	go produce(w, v)
	if err := send(r); err != nil {
		return err
	}
	return nil
}

func copied(dst io.Writer, render func(io.Writer) error) error {
	r, w := io.Pipe() // want `if io.Copy fails`
	go func() { w.CloseWithError(render(w)) }()
	_, err := io.Copy(dst, r)
	return err
}

func closed(send func(io.Reader) error, v any) error {
	r, w := io.Pipe()
	defer r.Close()
	go produce(w, v)
	return send(r)
}

func writerClosed(send func(io.Reader) error, v any) error {
	r, w := io.Pipe()
	go produce(w, v)
	if err := send(r); err != nil {
		w.CloseWithError(err)
		return err
	}
	return nil
}

func failsLater(send func(io.Reader) error, commit func() error, v any) error {
	r, w := io.Pipe()
	go produce(w, v)
	if err := send(r); err != nil {
		r.Close()
		return err
	}
	return commit()
}

func readAll(v any) ([]byte, error) {
	r, w := io.Pipe()
	go produce(w, v)
	return io.ReadAll(r)
}

func posted(url string, v any) (*http.Response, error) {
	r, w := io.Pipe()
	go produce(w, v)
	return http.Post(url, "application/json", r)
}

func returned(v any) io.ReadCloser {
	r, w := io.Pipe()
	go produce(w, v)
	return r
}
