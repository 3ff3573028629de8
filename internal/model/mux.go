package model

// A ServeMux keeps its handlers, boxes and closures alike, in one slot and may call
// any of them. So a handler gets the writer that the middleware around the mux makes.

func init() {
	define("(*net/http.ServeMux).", "Handle HandleFunc", func(b *builder) { b.Store(b.slot(0), b.last(), b.params[2]) })
	define("(*net/http.ServeMux).", "ServeHTTP", func(b *builder) {
		handler, args := b.Var(), b.Func.Params[1:]
		iface := b.named("net/http", "Handler")
		b.Excuse(handler, b.Load(b.slot(0), iface))
		b.Invoke(handler, iface, "ServeHTTP", args, nil)
		callValue(b.Builder, handler, b.sig, args, nil)
		for _, arg := range args {
			b.Escape(arg) // to the handlers that redirect and refuse
		}
	})
}

// IsRouter reports whether a symbol is that of a function that chooses a handler
// by the request in its last parameter.
func IsRouter(symbol string) bool { return symbol == "(*net/http.ServeMux).ServeHTTP" }

// CopiesRequest reports whether a symbol is that of a method whose result has the route of its receiver.
func CopiesRequest(symbol string) bool {
	return symbol == "(*net/http.Request).WithContext" || symbol == "(*net/http.Request).Clone"
}
