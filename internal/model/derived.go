package model

import (
	"strings"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// Reflection does one thing for each type. Models express that by invoking a
// pseudo-method, which every type has and whose body is derived from the type.
// The wrapper of a promoted method is derived in the same way.
const (
	derivedMark = "·"

	printMethod  = derivedMark + "print"
	assignMethod = derivedMark + "assign"
	revealMethod = derivedMark + "reveal"
	wrapperMark  = derivedMark + "wrap:"
)

// IsDerived reports whether a symbol or method name is that of a derived function.
func IsDerived(name string) bool { return strings.HasPrefix(name, derivedMark) }

// IsWrapper reports whether a symbol is that of a promoted method's wrapper.
func IsWrapper(symbol string) bool { return strings.HasPrefix(symbol, wrapperMark) }

// Wrapped returns the method that a symbol is the wrapper of, or "".
func Wrapped(symbol string) symtype.ID {
	if !IsWrapper(symbol) {
		return ""
	}
	return symtype.ID(symbol[len(wrapperMark):])
}

// Method returns the function that runs when the method id is invoked on a value
// of dynamic type t, which becomes its first argument. The symbol is "" if t has
// no such method.
func Method(t *symtype.Type, id symtype.ID) (symbol string, typeArgs []*symtype.Type) {
	if IsDerived(string(id)) {
		return string(id), []*symtype.Type{t}
	}
	sel := t.Method(id)
	switch {
	case sel == nil:
		return "", nil
	case len(sel.Path) == 0 && sel.Pointer == (t.Kind == symtype.Pointer):
		return sel.Func(), sel.Recv.Elems
	}
	return wrapperMark + string(id), []*symtype.Type{t}
}

// Derive returns the constraints of a derived function for the type t.
func Derive(symbol string, t *symtype.Type) *constraint.Func {
	fn := &constraint.Func{Name: symbol, Origin: constraint.Derived}
	if id, ok := strings.CutPrefix(symbol, wrapperMark); ok {
		sel := t.Method(symtype.ID(id))
		fn.Recv = t
		deriveWrapper(constraint.NewBuilder(fn, sel.Sig), t, sel)
		return fn
	}
	switch id, bound := strings.CutPrefix(symbol, boundMark); {
	case bound:
		deriveBound(fn, t, symtype.ID(id))
	case symbol == madeFunc:
		deriveMade(fn, t)
	case symbol == bridgeFunc:
		deriveBridge(fn, t)
	case symbol == swapFunc:
		fn.Free = vars(constraint.NewBuilder(fn, t).Var())
	default:
		derivePseudoMethod(&constraint.Builder{Func: fn}, symbol, t)
	}
	return fn
}

func derivePseudoMethod(b *constraint.Builder, symbol string, t *symtype.Type) {
	b.Func.Params = vars(b.VarFor(t))
	switch symbol {
	case printMethod:
		derivePrint(b, t)
	case decodeJSON, decodeTOML, decodeYAML:
		deriveDecode(b, symtype.ID(symbol), t)
	case assignMethod:
		deriveAssign(b, t)
	case finalizeMethod:
		deriveFinalize(b, t)
	case revealMethod:
		b.Emit(constraint.Op{Kind: constraint.Escape, Type: t})
	default:
		deriveStep(b, symbol, t)
	}
}

func callDerived(b *constraint.Builder, symbol string, t *symtype.Type, args ...constraint.Var) {
	b.Emit(constraint.Op{Kind: constraint.Call, Name: symbol, Types: []*symtype.Type{t}, Args: args})
}

// deriveWrapper walks from a receiver of type t to the one that declares the method, and calls it.
func deriveWrapper(b *constraint.Builder, t *symtype.Type, sel *symtype.Selection) {
	if len(sel.Path) == 0 && t == sel.Recv && !t.IsInterface() { // a method expression
		b.Emit(constraint.Op{Kind: constraint.Call, Name: sel.Func(), Types: t.Elems, Args: b.Func.Params, Results: b.Func.Results})
		return
	}
	// A struct value is held by its location, like a pointer to it.
	addr, t := b.Func.Params[0], t.Deref()
	for _, i := range sel.Path {
		field := t.Underlying().Elems[i]
		if addr != 0 {
			addr = b.Field(addr, t, i)
		}
		if t = field.Deref(); t != field {
			addr = b.Load(addr, field)
		}
	}
	recv := addr
	if !sel.Pointer {
		recv = b.Load(addr, t)
	}
	args := b.Func.Params[1:]
	if t.IsInterface() {
		b.Invoke(recv, t, sel.ID, args, b.Func.Results)
		return
	}
	b.Emit(constraint.Op{Kind: constraint.Call, Name: sel.Func(), Types: t.Elems, Args: append(vars(recv), args...), Results: b.Func.Results})
}
