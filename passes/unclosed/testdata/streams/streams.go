// Streams that come from an interface.
package streams

import "io"

type store interface {
	Open(id string) (size int, content io.ReadCloser, err error)
	Create(id string) (io.WriteCloser, error)
	Current() io.ReadCloser
	StdoutPipe() (io.ReadCloser, error)
}

func read(s store) ([]byte, error) {
	_, content, err := s.Open("id") // want `content is never closed`
	if err != nil {
		return nil, err
	}
	return io.ReadAll(content)
}

func write(s store, data []byte) error {
	w, err := s.Create("id")
	if err != nil {
		return err
	}
	defer w.Close()
	_, err = w.Write(data)
	return err
}

// Closing a writer is what commits it, so a failure may leave it open.
func abandon(s store, data []byte) error {
	w, err := s.Create("id")
	if err != nil {
		return err
	}
	if _, err := w.Write(data); err != nil {
		return err
	}
	return w.Close()
}

func uncommitted(s store, data []byte) error {
	w, err := s.Create("id") // want `w is never closed`
	if err != nil {
		return err
	}
	w.Write(data)
	return nil
}

func borrowed(s store) {
	io.ReadAll(s.Current())
	if pipe, err := s.StdoutPipe(); err == nil {
		io.ReadAll(pipe)
	}
}
