package fate

import (
	"go/types"

	"github.com/aliasvet/aliasvet/internal/protocol"
)

// CanHold reports whether a value of type t can be or lead to a resource.
func (s *Inferrer) CanHold(t types.Type) bool {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		holds, ok := s.holds[t.Origin()]
		if !ok {
			s.holds[t.Origin()] = true // the answer for a recursive type
			holds = protocol.ForType(t) != nil || s.InferredFor(t) != nil || s.protocols.Declares(t) ||
				!isInert(t) && s.CanHold(t.Origin().Underlying())
			s.holds[t.Origin()] = holds
		}
		return holds
	case *types.Basic:
		return false
	case *types.Chan:
		return true
	case *types.Map:
		return s.CanHold(t.Key()) || s.CanHold(t.Elem())
	case interface{ Elem() types.Type }:
		return s.CanHold(t.Elem())
	case *types.Struct:
		for field := range t.Fields() {
			if s.CanHold(field.Type()) {
				return true
			}
		}
		return false
	case *types.Tuple:
		for v := range t.Variables() {
			if s.CanHold(v.Type()) {
				return true
			}
		}
		return false
	}
	return true
}

// IsDeclared reports whether a user has declared t to be a resource.
func (s *Inferrer) IsDeclared(t *types.Named) bool { return s.protocols.Declares(t) }

// isInert reports whether t is a common interface that nothing is closed through.
func isInert(t *types.Named) bool {
	obj := t.Obj()
	if obj.Pkg() == nil {
		return true // error
	}
	switch obj.Pkg().Path() {
	case "context":
		return obj.Name() == "Context"
	case "io/fs":
		return obj.Name() == "FileInfo" || obj.Name() == "DirEntry"
	case "net":
		return obj.Name() == "Addr"
	}
	return false
}

// IsBorrowed reports whether t is an interface, such as [io.Reader], that lets
// its holder move data but not close anything.
func IsBorrowed(t types.Type) bool {
	iface, ok := t.Underlying().(*types.Interface)
	if !ok || iface.NumMethods() == 0 {
		return false
	}
	for method := range iface.Methods() {
		if !protocol.IsTransfer(method.Name()) {
			return false
		}
	}
	return true
}

func isPointer(t types.Type) bool {
	_, ok := t.Underlying().(*types.Pointer)
	return ok
}
