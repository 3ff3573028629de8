package protocol

import "go/types"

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
	return nil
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
