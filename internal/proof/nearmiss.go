package proof

import (
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// A Miss says how a value that fails an assertion was evidently meant to pass it.
// Without one, an assertion that never succeeds is a probe or a precaution.
type Miss struct {
	Kind MissKind
	Held Held

	// Inner is the type inside a wrapper that would pass, if it is known.
	// For a MethodSet it is the interface.
	Inner *symtype.Type
}

// A MissKind is a kind of [Miss].
type MissKind uint8

const (
	NoMiss         MissKind = iota
	Indirection             // T for *T, or the reverse
	Wrapper                 // a wrapper hides the type or the method
	WrappedError            // an error that errors.As would find
	FormattedError          // an error of which only the text is kept
	JSONType                // encoding/json represents such values by another type
	MethodSet               // of T and *T, only the other implements the operand's interface
	Custom                  // the type's package puts only the other in interfaces
	Stray                   // the program itself puts only the other in interfaces
)

// rigor returns the rigor that a site with this miss calls for.
func (m Miss) rigor() rigor {
	if m.Kind == Indirection || m.Kind == JSONType {
		return loose
	}
	return usual
}

// nearMiss returns the first near miss of an attempt that no sibling handles.
func (p *prover) nearMiss(a *attempt) Miss {
	seen := make(map[*solve.Object]bool)
	for _, box := range a.fail {
		miss := Miss{Held: p.held(box)}
		switch {
		case miss.Held.JSON:
			if box.Type == jsonCounterpart(a.want) {
				miss.Kind = JSONType
			}
		case p.offByPointer(box.Type, a.want):
			miss.Kind = Indirection
		default:
			miss.Kind, miss.Inner = p.unwrap(box, a, seen)
		}
		if miss.Kind != NoMiss && !p.handled(a, box, miss) && p.made(box, miss.rigor()) {
			return miss
		}
	}
	return Miss{}
}

func (p *prover) offByPointer(held, want *symtype.Type) bool {
	return held.Kind == symtype.Pointer && held.Elem() == want ||
		held.Kind != symtype.Pointer && p.Passes(symtype.PointerTo(held), want)
}

// jsonCounterpart returns the type that JSON values meant for a t get in an empty interface.
func jsonCounterpart(t *symtype.Type) *symtype.Type {
	tab := t.Table()
	switch u := t.Deref().Underlying(); u.Kind {
	case symtype.Slice, symtype.Array:
		if u.Elem() == tab.Basic("uint8") {
			return tab.Basic("string")
		}
		return symtype.SliceOf(tab.Any())
	case symtype.Map, symtype.Struct:
		if t.Deref().Method("MarshalText") != nil {
			return tab.Basic("string")
		}
		return symtype.MapOf(tab.Basic("string"), tab.Any())
	case symtype.Basic:
		if t.Pkg == "encoding/json" || strings.Contains(u.Name, "int") || strings.HasPrefix(u.Name, "float") {
			return tab.Basic("float64")
		}
		return u
	}
	return nil
}

// handled reports whether another assertion in the function accepts box on purpose.
func (p *prover) handled(a *attempt, box *solve.Object, miss Miss) bool {
	ops, accepting := a.Frame.Func.Ops, p.accepting(a.Frame, box)
	switch miss.Kind {
	case JSONType:
		// One box stands for all the numbers in a document, whatever their keys.
		same := func(op *constraint.Op) bool { return op.Name == a.Op.Name }
		return slices.ContainsFunc(accepting, same) || slices.ContainsFunc(ops, func(op constraint.Op) bool {
			return op.Kind == constraint.Assert && same(&op) && op.Type != a.Op.Type && op.Type.Pkg == "encoding/json"
		})
	case WrappedError:
		return len(accepting) > 0 || slices.ContainsFunc(ops, func(op constraint.Op) bool {
			return op.Kind == constraint.Call && (op.Name == "errors.As" || op.Name == "errors.AsType" || op.Name == "errors.Unwrap")
		})
	}
	return len(accepting) > 0
}

// unwrap looks inside a box for a value that would pass the attempt.
func (p *prover) unwrap(box *solve.Object, a *attempt, seen map[*solve.Object]bool) (MissKind, *symtype.Type) {
	if seen[box] || p.effort > maxEffort {
		return NoMiss, nil
	}
	seen[box] = true
	kind := Wrapper
	if box.Type.Method("Error") != nil && box.Type.Method("Unwrap") != nil {
		kind = WrappedError
	}
	inner := p.content(p.wrapped(box, kind))
	if causes, ok := p.formatted(box); ok {
		kind, inner = FormattedError, causes
	}
	pass, fail := p.split(inner, a.want)
	p.effort += len(inner.objects)
	if len(pass) > 0 {
		return kind, pass[0].Type
	}
	for _, box := range fail {
		if found, t := p.unwrap(box, a, seen); found != NoMiss {
			return max(kind, found), t
		}
	}
	// What a dependency returns is unknown, but the assertion shows what is expected of it.
	if pkg := a.want.Deref().Pkg; inner.unknown != 0 && pkg != "" && !p.own(pkg) {
		if kind == WrappedError || kind == Wrapper && !p.tests && extends(box.Type, pkg) {
			return kind, nil
		}
	}
	return NoMiss, nil
}

// extends reports whether t embeds an interface of pkg that stands for a kind of
// object, such as a connection, rather than for one operation. The package's
// other types then name what such objects may offer besides.
func extends(t *symtype.Type, pkg string) bool {
	u := t.Deref().Underlying()
	for i, field := range u.Elems {
		if u.Members[i].Embedded && field.Pkg == pkg && field.IsInterface() && len(field.Methods()) > 1 {
			return true
		}
	}
	return false
}

// formatted returns the errors that fmt.Errorf printed to make box, if it did so without %w.
func (p *prover) formatted(box *solve.Object) (causes content, ok bool) {
	in := box.Makers[0].Frame.In
	if len(box.Makers) != 1 || len(in) != 1 || in[0].Frame.Func.Name != model.PlainErrorf {
		return causes, false
	}
	errorf := in[0].Frame
	i := slices.IndexFunc(errorf.Func.Ops, func(op constraint.Op) bool { return op.Kind == constraint.Assert })
	if i < 0 {
		return causes, false
	}
	return p.operand(errorf, errorf.Func.Ops[i].Dst), len(errorf.In) == 1
}

// wrapped returns the interface values that the struct in, or behind, a box wraps.
func (p *prover) wrapped(box *solve.Object, kind MissKind) (inner solve.Set) {
	t := box.Type.Deref()
	if t.Underlying().Kind != symtype.Struct {
		return inner
	}
	var structs solve.Set
	if t == box.Type {
		structs.Add(box.First)
	} else {
		structs = p.Content(box.First)
	}
	for l := range structs.All() {
		if slot := p.Slot(l); slot == nil || slot.Shape != t.Shape() {
			continue
		}
		for i, field := range t.Underlying().Elems {
			at := l + solve.Loc(symtype.Offset(t.Layout(), i))
			switch {
			case kind == WrappedError && field.Kind == symtype.Slice:
				for elem := range p.Content(at).All() {
					inner.Union(p.Content(elem))
				}
			case field.IsInterface() && (kind == WrappedError || p.decorates(box.Type, i)):
				inner.Union(p.Content(at))
			}
		}
	}
	return inner
}

// decorates reports whether t stands in for the interface in its field i, and
// adds to it. A wrapper that declares no methods exists in order to hide some.
func (p *prover) decorates(t *symtype.Type, i int) bool {
	u, decl := t.Deref().Underlying(), t.Deref().Decl()
	if decl == nil || len(decl.Methods) == 0 || len(u.Elems[i].Underlying().Members) == 0 {
		return false
	}
	return u.Members[i].Embedded || p.own(t.Deref().Pkg) && p.Passes(t, u.Elems[i])
}
