package protocol

import (
	"go/types"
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
		if sig.Params().Len() == 1 && result.String() == "*net/http.Response" {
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
		if t := results.At(i).Type(); types.Unalias(t).String() == "io.WriteCloser" {
			return &Func{Opens: []Opening{{Result: i, Protocol: sink}}}
		} else if IsStream(t) {
			return &Func{Opens: []Opening{{Result: i, Protocol: Stream}}}
		}
	}
	return nil
}

// IsStream reports whether t is an interface for moving data one way until it
// is closed. Closing a two-way stream may end only one of its directions.
func IsStream(t types.Type) bool {
	named, ok := types.Unalias(t).(*types.Named)
	if !ok || named.Obj().Pkg() == nil || named.Obj().Pkg().Path() != "io" {
		return false
	}
	name := named.Obj().Name()
	return name == "ReadCloser" || name == "ReadSeekCloser" || name == "WriteCloser"
}

var (
	doer       = &Func{Opens: []Opening{{Protocol: body, Field: "Body"}}}
	fileSystem = &Func{Opens: []Opening{{Protocol: anyFile}}}
)

// isWritableFile reports whether t is an interface to a writable file.
// Read-only files are often embedded in the program, and need no Close.
func isWritableFile(t types.Type) bool {
	if !types.IsInterface(t) {
		return false
	}
	for _, name := range []string{"Read", "Write", "Stat", "Close"} {
		if method, _, _ := types.LookupFieldOrMethod(t, false, nil, name); method == nil {
			return false
		}
	}
	return true
}
