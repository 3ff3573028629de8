package typeassert

import (
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/proof"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// A nearMiss says how a value that fails an assertion was evidently meant to pass it.
// Without one, an assertion that never succeeds is a probe or a precaution.
type nearMiss struct {
	kind missKind
	held held

	// inner is the type inside a wrapper that would pass, if it is known.
	// For a methodSet it is the interface.
	inner *symtype.Type
}

type missKind uint8

const (
	noMiss         missKind = iota
	indirection             // T for *T, or the reverse
	otherNumber             // one numeric type for another
	wrapper                 // a wrapper hides the type or the method
	wrappedError            // an error that errors.As would find
	formattedError          // an error of which only the text is kept
	undecodable             // a decoder represents such values by another type
	methodSet               // of T and *T, only the other implements the operand's interface
	custom                  // the type's package puts only the other in interfaces
	stray                   // the program itself puts only the other in interfaces
)

// rigor returns the rigor that a site with this miss calls for.
func (m nearMiss) rigor() proof.Rigor {
	if m.kind == indirection || m.kind == undecodable {
		return proof.Loose
	}
	return proof.Usual
}

// miss returns the first near miss of an attempt that no other code handles.
func (r *rule) miss(a *attempt) (miss nearMiss) {
	counts := func(box *solve.Object) bool {
		if miss.kind == noMiss || r.handled(a, box, miss) || !r.Made(box, miss.rigor()) {
			return false
		}
		miss.held = r.heldIn(box)
		return true
	}
	miss.kind = undecodable
	if box := a.misdecoded(); box != nil && counts(box) {
		return miss
	}
	seen := make(map[*solve.Object]bool)
	for t, boxes := range a.FailingTypes() {
		switch miss = (nearMiss{}); {
		case r.offByPointer(t, a.want):
			miss.kind = indirection
		case isNumber(t) && isNumber(a.want):
			miss.kind = otherNumber
		case t.Deref().Underlying().Kind != symtype.Struct:
			continue
		}
		wraps := miss.kind == noMiss
		for _, box := range boxes {
			if wraps {
				miss.kind, miss.inner = r.unwrap(box, a, seen)
			}
			if !isDecoded(box) && counts(box) {
				return miss
			}
		}
	}
	return nearMiss{}
}

func isNumber(t *symtype.Type) bool {
	u := t.Underlying()
	return u.Kind == symtype.Basic && (strings.HasPrefix(strings.TrimPrefix(u.Name, "u"), "int") || strings.HasPrefix(u.Name, "float"))
}

func (r *rule) offByPointer(held, want *symtype.Type) bool {
	return held.Kind == symtype.Pointer && held.Elem() == want ||
		held.Kind != symtype.Pointer && r.Passes(symtype.PointerTo(held), want)
}

// handled reports whether the function provides for box in another way.
func (r *rule) handled(a *attempt, box *solve.Object, miss nearMiss) bool {
	ops, accepting := a.Frame.Func.Ops, r.accepting(a.Frame, box)
	same := func(op *constraint.Op) bool { return op.Name == a.Op.Name }
	besides := func(test func(*symtype.Type) bool) bool {
		return slices.ContainsFunc(ops, func(op constraint.Op) bool {
			return op.Kind == constraint.Assert && same(&op) && op.Type != a.Op.Type && test(op.Type)
		})
	}
	switch miss.kind {
	case undecodable:
		// One box stands for all the numbers in a document, whatever their keys.
		return slices.ContainsFunc(accepting, same) || isFastPath(a) ||
			besides(func(t *symtype.Type) bool { return t.Pkg == "encoding/json" })
	case otherNumber:
		return len(accepting) > 0 || isFastPath(a) || besides(func(*symtype.Type) bool { return true })
	case wrappedError:
		return len(accepting) > 0 || slices.ContainsFunc(ops, func(op constraint.Op) bool {
			return op.Kind == constraint.Call && (op.Name == "errors.As" || op.Name == "errors.AsType" || op.Name == "errors.Unwrap")
		})
	}
	return len(accepting) > 0
}

// isFastPath reports whether a value that fails the attempt goes on, as it is, to
// a function that takes values of any type.
func isFastPath(a *attempt) bool {
	fn := a.Frame.Func
	test := slices.IndexFunc(fn.Blocks, func(b constraint.Block) bool {
		return b.Test.Var == a.Op.Src && b.Test.Type == a.Op.Type && (b.Test.Kind == constraint.HasType || b.Test.Kind == constraint.IsType)
	})
	if test < 0 {
		return false
	}
	after := make([]bool, len(fn.Blocks))
	after[a.Op.Block] = true // where a loop comes back, the operand is another
	for queue := fn.Blocks[test].Succs[1:2:2]; len(queue) > 0; queue = queue[1:] {
		if b := queue[0]; !after[b] {
			after[b], queue = true, append(queue, fn.Blocks[b].Succs...)
		}
	}
	return slices.ContainsFunc(fn.Ops, func(op constraint.Op) bool {
		return after[op.Block] && op.Block != a.Op.Block && op.Kind.IsCall() && slices.Contains(op.Args, a.Op.Src) && !onlyComplains(fn, op)
	})
}

// onlyComplains reports whether a call merely words the error with which its function gives up.
func onlyComplains(fn *constraint.Func, op constraint.Op) bool {
	return op.Name == "reflect.TypeOf" || fn.Blocks[op.Block].Fails && len(op.Results) == 1
}

// unwrap looks inside a box for a value that would pass the attempt.
func (r *rule) unwrap(box *solve.Object, a *attempt, seen map[*solve.Object]bool) (missKind, *symtype.Type) {
	if seen[box] || r.Exhausted() {
		return noMiss, nil
	}
	seen[box] = true
	kind := wrapper
	if box.Type.Method("Error") != nil && box.Type.Method("Unwrap") != nil {
		kind = wrappedError
	}
	inner := r.Values(r.wrapped(box, kind))
	if causes, ok := r.formatted(box); ok {
		kind, inner = formattedError, causes
	}
	split := r.Split(inner, a.want)
	r.Spend(len(inner.Objects))
	if len(split.Pass) > 0 {
		return kind, split.Pass[0].Type
	}
	for _, boxes := range split.FailingTypes() {
		for _, box := range boxes {
			if found, t := r.unwrap(box, a, seen); found != noMiss {
				return max(kind, found), t
			}
		}
	}
	// What a dependency returns is unknown, but the assertion shows what is expected of it.
	if pkg := a.want.Deref().Pkg; inner.Unknown != 0 && pkg != "" && !r.Own(pkg) {
		if kind == wrappedError || kind == wrapper && !r.Tests && extends(box.Type, pkg) {
			return kind, nil
		}
	}
	return noMiss, nil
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
func (r *rule) formatted(box *solve.Object) (causes *proof.Values, ok bool) {
	in := box.Makers[0].Frame.In
	if len(box.Makers) != 1 || len(in) != 1 || in[0].Frame.Func.Name != model.PlainErrorf {
		return causes, false
	}
	errorf := in[0].Frame
	i := slices.IndexFunc(errorf.Func.Ops, func(op constraint.Op) bool { return op.Kind == constraint.Assert })
	if i < 0 {
		return causes, false
	}
	return r.Operand(errorf, errorf.Func.Ops[i].Dst), len(errorf.In) == 1
}

// wrapped returns the interface values that the struct in, or behind, a box wraps.
func (r *rule) wrapped(box *solve.Object, kind missKind) (inner solve.Set) {
	t := box.Type.Deref()
	if t.Underlying().Kind != symtype.Struct {
		return inner
	}
	var structs solve.Set
	if t == box.Type {
		structs.Add(box.First)
	} else {
		structs = r.Content(box.First)
	}
	for l := range structs.All() {
		if slot := r.Slot(l); slot == nil || slot.Shape != t.Shape() {
			continue
		}
		for i, field := range t.Underlying().Elems {
			at := l + solve.Loc(symtype.Offset(t.Layout(), i))
			switch {
			case kind == wrappedError && field.Kind == symtype.Slice:
				for elem := range r.Content(at).All() {
					inner.Union(r.Content(elem))
				}
			case field.IsInterface() && (kind == wrappedError || r.decorates(box.Type, i)):
				inner.Union(r.Content(at))
			}
		}
	}
	return inner
}

// decorates reports whether t stands in for the interface in its field i, and
// adds to it. A wrapper that declares no methods exists in order to hide some.
func (r *rule) decorates(t *symtype.Type, i int) bool {
	u, decl := t.Deref().Underlying(), t.Deref().Decl()
	if decl == nil || len(decl.Methods) == 0 || len(u.Elems[i].Underlying().Members) == 0 {
		return false
	}
	return u.Members[i].Embedded || r.Own(t.Deref().Pkg) && r.Passes(t, u.Elems[i])
}
