package symtype

import (
	"cmp"
	"go/types"
	"slices"
)

// A Selection is a member of a method set.
type Selection struct {
	ID  ID
	Sig *Type

	// Path lists the embedded fields that lead to Recv, which declares the
	// method or is an interface that has it.
	Path    []int
	Recv    *Type
	Pointer bool // the declared receiver is a pointer to Recv
}

// Func returns the symbol of the declared method.
func (sel *Selection) Func() string {
	return methodSymbol(sel.Recv.Pkg, sel.Recv.Name, sel.Pointer, sel.ID.Name())
}

func methodSymbol(pkg, recv string, pointer bool, name string) string {
	if pointer {
		return "(*" + pkg + "." + recv + ")." + name
	}
	return "(" + pkg + "." + recv + ")." + name
}

// Method returns the method id of t, or nil.
func (t *Type) Method(id ID) *Selection {
	methods := t.Methods()
	i, ok := slices.BinarySearchFunc(methods, id, func(sel Selection, id ID) int { return cmp.Compare(sel.ID, id) })
	if !ok {
		return nil
	}
	return &methods[i]
}

// Is reports whether a value of dynamic type t passes an assertion to want.
func (t *Type) Is(want *Type) bool {
	iface := want.Underlying()
	if iface.Kind != Interface {
		return t == want
	}
	for i, m := range iface.Members {
		if sel := t.Method(m.ID); sel == nil || sel.Sig != iface.Elems[i] {
			return false
		}
	}
	return true
}

// AssignableTo reports whether a value of type t can be assigned to a variable of
// type want, which is not an interface.
func (t *Type) AssignableTo(want *Type) bool {
	from, to := t.Underlying(), want.Underlying()
	narrows := from.Kind == Chan && to.Kind == Chan && from.Elem() == to.Elem() && from.N == int64(types.SendRecv)
	return t == want || (from == to || narrows) && (t.Kind != Named || want.Kind != Named)
}

// SharesShape reports whether t and other have one underlying type, or are pointers to two that do.
func (t *Type) SharesShape(other *Type) bool {
	return t.Deref().Underlying() == other.Deref().Underlying() && (t.Kind == Pointer) == (other.Kind == Pointer) || t.Underlying() == other.Underlying()
}

// An embedding is a type reached through embedded fields.
type embedding struct {
	typ      *Type
	path     []int
	indirect bool // the way passes a pointer
}

// Methods returns the method set of t, sorted by ID.
func (t *Type) Methods() []Selection {
	if t.methods != nil {
		return t.methods
	}
	base := t.Deref()
	if base.Opaque() || base != t && base.IsInterface() {
		return nil
	}
	methods := []Selection{}
	taken := make(map[ID]bool) // by a member at a smaller depth
	seen := make(map[*Type]int)
	for level := []embedding{{typ: base, indirect: base != t}}; len(level) > 0; {
		level = slices.DeleteFunc(level, func(e embedding) bool { return seen[e.typ] > 0 })
		var next []embedding
		var found []Selection
		count := make(map[ID]int)
		for _, e := range level {
			// Two ways to a type make its members ambiguous, and more change nothing.
			if seen[e.typ]++; seen[e.typ] <= 2 {
				found, next = e.members(count, found, next)
			}
		}
		for _, sel := range found {
			if count[sel.ID] == 1 && !taken[sel.ID] {
				methods = append(methods, sel)
			}
		}
		for id := range count {
			taken[id] = true
		}
		level = next
	}
	slices.SortFunc(methods, func(a, b Selection) int { return cmp.Compare(a.ID, b.ID) })
	t.methods = methods
	return methods
}

// members counts the names that e declares, and appends its callable methods
// to found and its embedded fields to next.
func (e embedding) members(count map[ID]int, found []Selection, next []embedding) ([]Selection, []embedding) {
	if decl := e.typ.Decl(); decl != nil {
		for _, m := range decl.Methods {
			count[m.ID]++
			if e.indirect || !m.Pointer {
				found = append(found, Selection{m.ID, m.Sig.Subst(e.typ.Elems), e.path, e.typ, m.Pointer})
			}
		}
	}
	u := e.typ.Underlying()
	for i, m := range u.Members {
		count[m.ID]++
		switch elem := u.Elems[i]; {
		case u.Kind == Interface:
			found = append(found, Selection{ID: m.ID, Sig: elem, Path: e.path, Recv: e.typ})
		case m.Embedded:
			next = append(next, embedding{elem.Deref(), append(slices.Clip(e.path), i), e.indirect || elem.Kind == Pointer})
		}
	}
	return found, next
}
