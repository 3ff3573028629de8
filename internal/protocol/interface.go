package protocol

import (
	"go/types"
	"slices"
	"strings"
)

// ForInterface returns what an interface method opens if it stands in for a
// library function whose results are never shared, or else nil. Programs
// declare such interfaces to accept either a database or a transaction, or to
// replace an HTTP client, a dialer or the file system in tests.
func ForInterface(method *types.Func) *Func {
	sig := method.Signature()
	if sig.Results().Len() == 0 {
		return nil
	}
	result := sig.Results().At(0).Type()
	switch ForType(result) {
	case rows, row, tx:
		return std["(*database/sql.DB)."+method.Name()]
	case conn:
		return std["(*net.Dialer)."+method.Name()]
	}
	switch method.Name() {
	case "Do", "RoundTrip":
		if sig.Params().Len() == 1 && isPointerTo(result, "net/http", "Response") {
			return doer
		}
	case "Get", "PostForm":
		if sig.Results().Len() == 2 && isPointerTo(result, "net/http", "Response") {
			return doer
		}
	case "Open", "OpenFile", "Create":
		if ForType(result) == file {
			return std["os.Open"]
		} else if isWritableFile(result) {
			return fileSystem
		}
	}
	return opensStream(method)
}

// opensStream describes a method that returns a stream or an error, as those of
// storage back ends do. The type of the result tells the caller to close it,
// unless it is a pipe, which a command closes.
func opensStream(method *types.Func) *Func {
	results := method.Signature().Results()
	if !IsError(results.At(results.Len()-1).Type()) || strings.HasSuffix(method.Name(), "Pipe") {
		return nil
	}
	for i := range results.Len() {
		switch {
		case isNamed(results.At(i).Type(), "io", "ReadCloser", "ReadSeekCloser"):
			return &Func{Opens: []Opening{{Result: i, Protocol: Stream}}}
		case isNamed(results.At(i).Type(), "io", "WriteCloser"):
			return &Func{Opens: []Opening{{Result: i, Protocol: sink}}}
		}
	}
	return nil
}

// ForValue is like [ForInterface] for a function value, which has only its
// signature to tell that it sends a request or dials.
func ForValue(sig *types.Signature) *Func {
	params, results := sig.Params(), sig.Results()
	if params.Len() == 0 || results.Len() != 2 || !IsError(results.At(1).Type()) {
		return nil
	}
	switch last, result := params.At(params.Len()-1).Type(), results.At(0).Type(); {
	case isPointerTo(last, "net/http", "Request") && isPointerTo(result, "net/http", "Response"):
		return doer
	case last == types.Typ[types.String] && ForType(result) == conn:
		return std["net.Dial"]
	}
	return nil
}

// IsStream reports whether t is an interface for moving data one way until it
// is closed. Closing a two-way stream may end only one of its directions.
func IsStream(t types.Type) bool {
	return types.IsInterface(t) && hasMethod(t, "Close") && hasMethod(t, "Read") != hasMethod(t, "Write")
}

func hasMethod(t types.Type, name string) bool {
	method, _, _ := types.LookupFieldOrMethod(t, false, nil, name)
	return method != nil
}

func isNamed(t types.Type, pkg string, names ...string) bool {
	named, ok := types.Unalias(t).(*types.Named)
	return ok && named.Obj().Pkg() != nil && named.Obj().Pkg().Path() == pkg && slices.Contains(names, named.Obj().Name())
}

func isPointerTo(t types.Type, pkg, name string) bool {
	ptr, ok := types.Unalias(t).(*types.Pointer)
	return ok && isNamed(ptr.Elem(), pkg, name)
}

var (
	doer       = &Func{Opens: []Opening{{Protocol: anyBody, Field: "Body"}}}
	fileSystem = &Func{Opens: []Opening{{Protocol: anyFile}}}
)

// isWritableFile reports whether t is an interface to a writable file.
// Read-only files are often embedded in the program, and need no Close.
func isWritableFile(t types.Type) bool {
	return types.IsInterface(t) && hasMethod(t, "Read") && hasMethod(t, "Write") && hasMethod(t, "Stat") && hasMethod(t, "Close")
}
