// A request from the server may take any route, and one that the program makes only its own.
package main

import (
	"context"
	"net/http"
	"net/http/httptest"
)

type probe struct{ http.ResponseWriter }

func health(http.ResponseWriter, *http.Request) {}

func events(w http.ResponseWriter, r *http.Request) { w.(http.Flusher).Flush() }

func feed(w http.ResponseWriter, r *http.Request) { w.(http.Flusher).Flush() }

func check(h http.Handler, r *http.Request) { h.ServeHTTP(&probe{}, r) }

type counter struct{ http.ResponseWriter }

func count(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		next.ServeHTTP(&counter{w}, r.WithContext(context.Background()))
	})
}

func ticks(w http.ResponseWriter, r *http.Request) {
	w.(http.Flusher).Flush() // want `always panics: w holds \*counter`
}

func main() {
	site := http.NewServeMux()
	site.HandleFunc("/health", health)
	site.HandleFunc("/events", events)
	check(site, httptest.NewRequest("GET", "/health", nil))

	inner := http.NewServeMux()
	inner.HandleFunc("/health", health)
	inner.HandleFunc("/feed", feed)
	site.HandleFunc("/status", func(w http.ResponseWriter, r *http.Request) {
		sub, _ := http.NewRequestWithContext(r.Context(), "GET", "/health", nil)
		inner.ServeHTTP(&probe{w}, sub)
	})

	api := http.NewServeMux()
	api.HandleFunc("/api/ticks", ticks)
	site.Handle("/api/", count(api))
	http.ListenAndServe("", site)
}
