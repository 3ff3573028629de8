// These values pass through the standard library on their way to an assertion.
package main

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
)

func order(w http.ResponseWriter, r *http.Request) {
	var doc map[string]any
	json.NewDecoder(r.Body).Decode(&doc)
	slog.Info("order", "doc", doc)
	println(doc["item"].(map[string]any)["count"].(int)) // want `always panics: .* what encoding/json decodes`
}

func settings(r *http.Request) {
	var doc map[string]any
	json.Unmarshal([]byte(os.Args[0]), &doc)
	doc["port"] = r.Context().Value("port")
	println(doc["port"].(int))
}

type parseError struct{ line int }

func (*parseError) Error() string { return "syntax" }

func load(name string) error {
	text, err := os.ReadFile(name)
	if err == nil && len(text) == 0 {
		return fmt.Errorf("%s: %w", name, &parseError{1})
	}
	return err
}

func start() {
	err := load("site.conf")
	slog.Error("start", "err", err)
	if e, ok := err.(*parseError); ok { // want `only wraps any \*parseError`
		println(e.line)
	}
}

type walkError struct{ name string }

func (*walkError) Error() string { return "stop" }

// WalkDir gives back what its callback returns.
func scan() {
	err := filepath.WalkDir(".", func(name string, _ fs.DirEntry, _ error) error { return &walkError{name} })
	if err == nil {
		err = fmt.Errorf("empty: %w", &walkError{"."})
	}
	if e, ok := err.(*walkError); ok {
		println(e.name)
	}
}

type recorder struct {
	http.ResponseWriter
	status int
}

func (r *recorder) WriteHeader(status int) { r.status = status }

func record(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		settings(r)
		next.ServeHTTP(&recorder{ResponseWriter: w}, r)
	})
}

func events(w http.ResponseWriter, r *http.Request) {
	w.(http.Flusher).Flush() // want `always panics: w holds \*recorder`
}

func ticks(w http.ResponseWriter, r *http.Request) { w.(http.Flusher).Flush() }

func main() {
	start()
	scan()
	api, site := http.NewServeMux(), http.NewServeMux()
	api.HandleFunc("/api/events", events)
	site.Handle("/api/", record(api))
	site.HandleFunc("/ticks", ticks)
	site.HandleFunc("/order", order)
	http.ListenAndServe("", site)
}
