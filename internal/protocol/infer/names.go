package infer

import (
	"go/types"
	"slices"
	"strings"
	"unicode"

	"github.com/aliasvet/aliasvet/internal/gotypes"
)

// closerNames lists the names that Go programmers give to the method that ends an
// object's life, the most telling first. Code cannot say which of the methods that
// release something is the one that users are meant to call.
var closerNames = []string{
	"Close", "Rollback", "Discard", "Abort", "Release", "Stop", "Shutdown", "End", "Finish", "Disconnect",
	"Destroy", "Free", "Dispose", "Cleanup", "Terminate", "Unsubscribe", "Quit", "Cancel", "Unlock", "Commit",
}

func isCloserName(name string) bool {
	return slices.ContainsFunc(closerNames, func(closer string) bool { return strings.EqualFold(closer, name) })
}

// MayEnd reports whether a method may end its receiver's life, or wait for
// the end, going by a name such as CloseWithError, GracefulStop or Wait.
func MayEnd(name string) bool {
	w := words(name)
	switch w[0] {
	case "Is", "On", "Set", "Get", "Add", "With":
		return false
	case "Wait", "Kill", "Drain", "Done", "Logout", "Hijack", "Detach":
		return true
	}
	return isCloserName(w[0]) || isCloserName(w[len(w)-1])
}

// isRunnerName reports whether a method sets its receiver to work, going by its name.
func isRunnerName(name string) bool {
	return slices.Contains([]string{"Start", "Run", "Serve", "Listen"}, words(name)[0])
}

// isOpenerName reports whether a method opens its receiver, going by its name.
func isOpenerName(name string) bool {
	return slices.Contains([]string{"Open", "Connect", "Dial", "Init", "Reopen", "Reconnect", "Restart", "Reset"}, words(name)[0])
}

// stores reports whether a method of a container keeps its argument, going by its name.
func stores(name string) bool {
	switch words(name)[0] {
	case "Store", "Load", "Swap", "Compare", "Set", "Put", "Add", "Push", "Insert", "Append", "Register", "Track":
		return true
	}
	return false
}

// words splits a name in camel case.
func words(name string) (words []string) {
	start := 0
	for i, r := range name {
		if i > 0 && unicode.IsUpper(r) {
			words, start = append(words, name[start:i]), i
		}
	}
	return append(words, name[start:])
}

// HasCloser reports whether t has a method with the name and the shape of a closer.
func HasCloser(t types.Type) bool { return len(closersOf(t)) > 0 }

// closersOf returns the methods of t that have the name and the shape of a
// closer, in the order of closerNames.
func closersOf(t types.Type) (closers []*types.Func) {
	if _, basic := t.(*types.Basic); basic {
		return nil
	}
	for selection := range types.NewMethodSet(t).Methods() {
		method := selection.Obj().(*types.Func)
		if results := method.Signature().Results(); slices.Contains(closerNames, method.Name()) && method.Pkg().Path() != "sync" &&
			(results.Len() == 0 || results.Len() == 1 && gotypes.IsError(results.At(0).Type())) {
			closers = append(closers, method)
		}
	}
	slices.SortFunc(closers, func(a, b *types.Func) int {
		return slices.Index(closerNames, a.Name()) - slices.Index(closerNames, b.Name())
	})
	return closers
}

// namedOf returns the named type that t is or points to, or nil.
func namedOf(t types.Type) *types.Named {
	named, _ := types.Unalias(gotypes.Deref(t)).(*types.Named)
	if named == nil || named.Obj().Pkg() == nil {
		return nil
	}
	return named
}

// typeName returns what messages call a resource of type t, such as "bbolt.Tx".
func typeName(t types.Type) string {
	if named := namedOf(t); named != nil {
		return named.Obj().Pkg().Name() + "." + named.Obj().Name()
	}
	return "resource"
}
