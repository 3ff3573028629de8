package owners

import (
	"errors"
	"io"
	"net/http"
	"os"
)

type Table struct{ data, index *os.File }

func OpenTable() (*Table, error) {
	data, err := os.Open("data")
	if err != nil {
		return nil, err
	}
	index, err := os.Open("index")
	if err != nil {
		data.Close()
		return nil, err
	}
	return &Table{data, index}, nil
}

func (t *Table) Close() error { return t.data.Close() } // want `Close does not close the file in field index, which is opened at holders.go:17`

// The fault is in Close, so it is not reported here too.
func UseTable() {
	if t, err := OpenTable(); err == nil {
		t.Close()
	}
}

type Journal struct{ lock, page *os.File }

func (j *Journal) Turn() (err error) {
	if j.page != nil {
		j.page.Close()
	}
	j.page, err = os.Create("page")
	return err
}

func (j *Journal) Close() error { return j.lock.Close() } // want `Close does not close the file in field page`

type font struct{ glyphs *os.File }

func loadFont() (*font, error) {
	f, err := os.Open("font")
	if err != nil {
		return nil, err
	}
	return &font{f}, nil
}

func Render(w http.ResponseWriter, r *http.Request) {
	if f, err := loadFont(); err == nil { // want `the file in f is never closed: this call repeats, and \*font has no method that closes it`
		io.Copy(w, f.glyphs)
	}
}

func RenderOnce(w io.Writer) {
	if f, err := loadFont(); err == nil {
		io.Copy(w, f.glyphs)
	}
}

type Upload struct{ Body io.ReadCloser }

func (u *Upload) Save(w io.Writer) error {
	if _, err := io.Copy(w, u.Body); err != nil {
		return err // want `u.Body is left open by this return, but closed when Save succeeds`
	}
	return u.Body.Close()
}

// A Download can be closed by its user too.
type Download struct{ body io.ReadCloser }

func (d *Download) Save(w io.Writer) error {
	if _, err := io.Copy(w, d.body); err != nil {
		return err
	}
	return d.body.Close()
}

func (d *Download) Abort() { d.body.Close() }

func readIfSmall(resp *http.Response) error {
	if resp.ContentLength > 1000 {
		return errors.New("too large")
	}
	io.Copy(io.Discard, resp.Body)
	return resp.Body.Close()
}

func Fetch(url string) error {
	resp, err := http.Get(url) // want `resp.Body is not closed before the return`
	if err != nil {
		return err
	}
	return readIfSmall(resp)
}

func openChecked(name string) (*os.File, error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	if _, err := f.Stat(); err != nil {
		return f, err
	}
	return f, nil
}

func Check(name string) error {
	f, err := openChecked(name) // want `f is not closed before the return at holders.go:\d+: the return at holders.go:111 gives it beside an error`
	if err != nil {
		return err
	}
	return f.Close()
}
