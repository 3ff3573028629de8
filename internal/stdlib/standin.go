package stdlib

import (
	"go/types"
	"strings"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"golang.org/x/tools/go/ssa"
)

// ForInterface returns what an interface method opens if it stands in for a
// library function whose results are never shared, or else nil. Programs
// declare such interfaces to accept either a database or a transaction, or to
// replace an HTTP client, a dialer or the file system in tests.
func ForInterface(method *types.Func) *protocol.Func {
	sig := method.Signature()
	if sig.Results().Len() == 0 {
		return nil
	}
	result := sig.Results().At(0).Type()
	switch protocol.ForType(result) {
	case rows, row, tx:
		return funcs["(*database/sql.DB)."+method.Name()]
	case stmt:
		if strings.HasPrefix(method.Name(), "Prepare") { // a transaction closes its own
			return &protocol.Func{Opens: []opening{{Protocol: stmt, ByTarget: true}}}
		}
	case conn:
		return funcs["(*net.Dialer)."+method.Name()]
	}
	switch method.Name() {
	case "Do", "RoundTrip":
		if sig.Params().Len() == 1 && IsResponse(result) {
			return doer
		}
	case "Get", "PostForm":
		if sig.Results().Len() == 2 && IsResponse(result) {
			return doer
		}
	case "Open", "OpenFile", "Create":
		if protocol.ForType(result) == file {
			return funcs["os.Open"]
		} else if isWritableFile(result) {
			return anyFS
		}
	}
	return opensStream(method)
}

// opensStream describes a method that returns a stream or an error, as those of
// storage back ends do. The type of the result tells the caller to close it,
// unless it is a pipe, which a command closes.
func opensStream(method *types.Func) *protocol.Func {
	results := method.Signature().Results()
	if !protocol.IsError(results.At(results.Len()-1).Type()) || strings.HasSuffix(method.Name(), "Pipe") {
		return nil
	}
	for i := range results.Len() {
		switch {
		case gotypes.IsNamed(results.At(i).Type(), "io", "ReadCloser", "ReadSeekCloser"):
			return &protocol.Func{Opens: []protocol.Opening{{Result: i, Protocol: protocol.Stream}}}
		case gotypes.IsNamed(results.At(i).Type(), "io", "WriteCloser"):
			return &protocol.Func{Opens: []protocol.Opening{{Result: i, Protocol: sink}}}
		}
	}
	return nil
}

// ForValue is like [ForInterface] for the function value that call calls, which
// has only its signature and its name to tell that it sends a request or dials.
func ForValue(call *ssa.CallCommon) *protocol.Func {
	params, results := call.Signature().Params(), call.Signature().Results()
	if params.Len() == 0 || results.Len() != 2 || !protocol.IsError(results.At(1).Type()) {
		return nil
	}
	switch last, result := params.At(params.Len()-1).Type(), results.At(0).Type(); {
	case IsRequest(last) && IsResponse(result):
		return doer
	case protocol.ForType(result) == conn && strings.Contains(strings.ToLower(namesOf(call.Value)), "dial"):
		return funcs["net.Dial"]
	}
	return nil
}

// namesOf returns the names that the source has for v and its type.
func namesOf(v ssa.Value) string {
	names := v.Name()
	if named, ok := types.Unalias(v.Type()).(*types.Named); ok {
		names += " " + named.Obj().Name()
	}
	switch v := v.(type) {
	case *ssa.UnOp:
		names += " " + namesOf(v.X)
	case *ssa.FieldAddr:
		names += " " + gotypes.FieldName(v.X.Type(), v.Field)
	case *ssa.Field:
		names += " " + gotypes.FieldName(v.X.Type(), v.Field)
	case *ssa.Phi:
		names += " " + v.Comment
	case *ssa.Alloc:
		names += " " + v.Comment
	}
	return names
}

func isPointerTo(t types.Type, pkg, name string) bool {
	ptr, ok := types.Unalias(t).(*types.Pointer)
	return ok && gotypes.IsNamed(ptr.Elem(), pkg, name)
}

var (
	// sink is the protocol of a stream to write to, whose Close often commits what was written.
	sink = protocol.Define(protocol.Protocol{Name: "output stream", Duty: protocol.Complete, Interruptible: true, Virtual: true},
		protocol.Methods{protocol.Uses: "Write", protocol.Closes: "Close"})

	doer  = &protocol.Func{Opens: []protocol.Opening{{Protocol: anyBody, Field: "Body"}}}
	anyFS = &protocol.Func{Opens: []protocol.Opening{{Protocol: anyFile}}}
)

// isWritableFile reports whether t is an interface to a writable file.
// Read-only files are often embedded in the program, and need no Close.
func isWritableFile(t types.Type) bool {
	return types.IsInterface(t) && protocol.HasMethod(t, "Read") && protocol.HasMethod(t, "Write") && protocol.HasMethod(t, "Stat") && protocol.HasMethod(t, "Close")
}
