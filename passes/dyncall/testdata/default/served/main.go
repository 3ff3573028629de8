// The standard library gets this struct, but sets none of its fields.
package main

import "net/http"

type Server struct {
	Store    interface{ Get(key string) []byte }
	Log      func(string)
	NotFound func()
	Audit    func()
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.Log(r.URL.Path)
	if s.NotFound != nil {
		s.NotFound()
	}
	if isSet(s.Audit) == nil {
		s.Audit()
	}
	w.Write(s.Store.Get(r.URL.Path)) // want `field Store of the Server made at main.go:\d+ is never set`
}

func isSet(f func()) error {
	if f == nil {
		return http.ErrNotSupported
	}
	return nil
}

func main() { http.ListenAndServe("", &Server{Log: func(string) {}}) }
