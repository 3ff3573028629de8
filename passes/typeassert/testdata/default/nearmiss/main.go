// Assertions that never succeed are reported only if they are near misses.
package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
)

type event struct{ name string }

func (e *event) String() string { return e.name }

func pointers() {
	var value, pointer any = event{}, &event{}
	if _, ok := value.(*event); ok { // want `never succeeds: value holds event .*, never \*event`
		return
	}
	switch pointer.(type) {
	case event: // want `case event never matches: pointer holds \*event`
	case int:
	}
}

func pointerMethod(v any) string {
	if s, ok := v.(fmt.Stringer); ok { // want `only a pointer to that implements fmt.Stringer`
		return s.String()
	}
	return ""
}

func bothForms(v any) string {
	switch e := v.(type) {
	case *event:
		return e.name
	case event:
		return e.name
	}
	return ""
}

func probe(w io.Writer) {
	if c, ok := w.(io.Closer); ok {
		c.Close()
	}
}

type statusWriter struct {
	http.ResponseWriter
	status int
}

func (w *statusWriter) WriteHeader(code int) { w.status = code }

func stream(w http.ResponseWriter) {
	if f, ok := w.(http.Flusher); ok { // want `w holds \*statusWriter .* hides the \*httptest.ResponseRecorder`
		f.Flush()
	}
}

type counter struct{ w io.Writer }

func (c counter) Write(p []byte) (int, error) { return c.w.Write(p) }

func reset(w io.Writer) {
	if b, ok := w.(*bytes.Buffer); ok { // want `hides the \*bytes.Buffer`
		b.Reset()
	}
}

// A wrapper without methods is there to hide.
type readerOnly struct{ io.Reader }

func seekable(r io.Reader) bool {
	_, ok := r.(io.Seeker)
	return ok
}

type limitError struct{}

func (limitError) Error() string { return "limit" }

type opError struct{ err error }

func (e *opError) Error() string { return e.err.Error() }
func (e *opError) Unwrap() error { return e.err }

func open(name string) error {
	if _, err := os.Stat(name); err != nil {
		return fmt.Errorf("open: %w", err)
	}
	return nil
}

func wrapped() {
	var own error = &opError{limitError{}}
	if _, ok := own.(limitError); ok { // want `only wraps any limitError; use errors.As`
		return
	}
	switch errors.Join(limitError{}, io.EOF).(type) {
	case limitError: // want `only wraps any limitError`
	}
	if _, ok := open("x").(*fs.PathError); ok { // want `only wraps any \*fs.PathError`
		return
	}
	if _, ok := open("x").(limitError); ok {
		return
	}
}

type quotaError struct{}

func (*quotaError) Error() string { return "quota" }

func save(name string) error {
	if _, err := os.Stat(name); err != nil {
		return err
	}
	return fmt.Errorf("save: %w", &quotaError{})
}

func amongOthers() {
	if _, ok := save("x").(*quotaError); ok { // want `only wraps any \*quotaError`
		return
	}
	if _, ok := fmt.Errorf("save: %v", &quotaError{}).(*quotaError); ok { // want `keeps only the text of the \*quotaError`
		return
	}
}

func serve(w http.ResponseWriter, _ *http.Request) {
	w = &statusWriter{ResponseWriter: w}
	if h, ok := w.(http.Hijacker); ok { // want `hides any http.Hijacker`
		h.Hijack()
	}
}

func unwrapping(err error) bool {
	for ; err != nil; err = errors.Unwrap(err) {
		if _, ok := err.(limitError); ok {
			return true
		}
	}
	return false
}

func viaAs(err error) any {
	var target interface{ Error() string }
	errors.As(err, &target)
	return target.(limitError)
}

func decoded(data []byte) {
	var doc map[string]any
	if err := json.Unmarshal(data, &doc); err != nil {
		return
	}
	if _, ok := doc["n"].(int); ok { // want `decodes such values as float64, never int`
		return
	}
	if _, ok := doc["m"].(map[string]string); ok { // want `as map\[string\]any, never map\[string\]string`
		return
	}
	_ = doc["id"].(int64) // want `always panics: doc\["id"\] holds what encoding/json decodes`
}

func otherKeys(data []byte) {
	var doc map[string]any
	json.Unmarshal(data, &doc)
	price, _ := doc["price"].(float64)
	count, _ := doc["count"].(int) // want `as float64, never int`
	fmt.Println(price, count)
}

func defensive(data []byte) {
	var v any
	json.NewDecoder(bytes.NewReader(data)).Decode(&v)
	switch v.(type) {
	case float64, int, int64, []any, []string, fmt.Stringer:
	}
}

func main() {
	pointers()
	pointerMethod(event{})
	bothForms(event{})
	probe(new(bytes.Buffer))
	stream(&statusWriter{ResponseWriter: httptest.NewRecorder()})
	reset(counter{new(bytes.Buffer)})
	seekable(readerOnly{strings.NewReader("")})
	wrapped()
	amongOthers()
	http.HandleFunc("/", serve)
	unwrapping(fmt.Errorf("a: %w", limitError{}))
	viaAs(fmt.Errorf("a: %w", limitError{}))
	decoded(nil)
	otherKeys(nil)
	defensive(nil)
}
