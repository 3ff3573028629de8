package model

import (
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// The func values that reflection makes are closures of these derived functions.
const (
	boundMark  = derivedMark + "bound:" // and a method: calls it on the receiver that it has captured
	madeFunc   = derivedMark + "made"   // of MakeFunc: passes its arguments in boxes to the bridge that it has captured
	bridgeFunc = derivedMark + "bridge" // passes boxes as Values to the function that it has captured
	swapFunc   = derivedMark + "swap"   // of Swapper: changes the slice in the boxes that it has captured
)

// These tell the derived functions that matter to a call graph or to side effects.

// IsReflectiveCall reports whether a symbol is that of the step that does the work of Value.Call.
func IsReflectiveCall(symbol string) bool { return symbol == callStep }

// IsMethodValue reports whether a symbol is that of a result of Value.Method.
func IsMethodValue(symbol string) bool { return strings.HasPrefix(symbol, boundMark) }

// IsMadeFunc reports whether a symbol is that of a result of reflect.MakeFunc.
func IsMadeFunc(symbol string) bool { return symbol == madeFunc }

// IsBridge reports whether a symbol is that of the function that calls the operand of reflect.MakeFunc.
func IsBridge(symbol string) bool { return symbol == bridgeFunc }

// IsSwapper reports whether a symbol is that of a result of reflect.Swapper.
func IsSwapper(symbol string) bool { return symbol == swapFunc }

// closure returns a closure, of type sig, of the function that is derived from t.
func closure(b *constraint.Builder, symbol string, t, sig *symtype.Type, captured ...constraint.Var) constraint.Var {
	return b.Emit(constraint.Op{Kind: constraint.Closure, Dst: b.Var(), Name: symbol, Types: []*symtype.Type{t}, Type: sig, Args: captured})
}

// methods yields the method values of a value, or the method expressions of a type.
func (m *mirror) methods() {
	if isReflectPackage(m.t.Deref().Pkg) { // to follow reflection on itself would have no end
		m.Emit(constraint.Op{Kind: constraint.Escape, Src: m.get(), Type: m.t})
		m.Copy(m.result, step(m.Builder, m.empty(), methodStep, m.Unknown(m.Var(), constraint.Reflection)))
		return
	}
	for _, sel := range m.t.Methods() {
		switch {
		case !sel.ID.Exported() && !m.t.IsInterface():
		case m.view.usable():
			m.yield(closure(m.Builder, boundMark+string(sel.ID), m.t, sel.Sig, m.get()), sel.Sig)
		case m.view.hidden(), m.t.IsInterface():
			m.yieldAt(m.view.part(false), 0, sel.Sig)
		default:
			sig := m.t.Table().Intern(symtype.Type{Kind: symtype.Func, Name: sel.Sig.Name, N: sel.Sig.N + 1, Elems: slices.Insert(slices.Clone(sel.Sig.Elems), 0, m.t)})
			m.yield(closure(m.Builder, wrapperMark+string(sel.ID), m.t, sig), sig)
		}
	}
}

func deriveBound(fn *constraint.Func, t *symtype.Type, id symtype.ID) {
	b := constraint.NewBuilder(fn, t.Method(id).Sig)
	recv := b.VarFor(t)
	fn.Free = vars(recv)
	if t.IsInterface() {
		b.Invoke(recv, t, id, fn.Params, fn.Results)
		return
	}
	name, typeArgs := Method(t, id)
	b.Emit(constraint.Op{Kind: constraint.Call, Name: name, Types: typeArgs, Args: append(vars(recv), fn.Params...), Results: fn.Results})
}

// call calls the function in view with whatever fits of the source.
func (m *mirror) call() {
	if m.u.Kind != symtype.Func || !m.view.usable() {
		return
	}
	var args []constraint.Var
	for _, t := range m.u.Params() {
		args = append(args, fitting(m.Builder, m.source, t))
	}
	if last := len(args) - 1; m.u.Name == "..." {
		elem := m.u.Elems[last].Elem()
		array := m.fresh(elem)
		m.Store(array, fitting(m.Builder, m.source, elem), elem)
		m.Copy(args[last], array)
	}
	results := m.VarsFor(m.u.Results())
	callValue(m.Builder, m.get(), m.t, args, results)
	for i, t := range m.u.Results() {
		m.yield(results[i], t)
	}
}

// makeFunc yields a function of the type in view. Its source is a bridge, not boxes.
func (m *mirror) makeFunc() {
	if m.u.Kind == symtype.Func {
		m.yield(closure(m.Builder, madeFunc, m.u, m.t, m.source), m.t)
	}
}

// bridgeType returns the type of a bridge, which takes and returns boxes.
func bridgeType(empty *symtype.Type) *symtype.Type {
	return empty.Table().Intern(symtype.Type{Kind: symtype.Func, Name: "bridge", N: 1, Elems: []*symtype.Type{empty, empty}})
}

func deriveMade(fn *constraint.Func, sig *symtype.Type) {
	b, empty := constraint.NewBuilder(fn, sig), sig.Table().Any()
	args, results := &mirror{Builder: b, result: b.Var()}, b.Var()
	fn.Free = vars(b.Var())
	for i, t := range sig.Params() {
		args.yield(fn.Params[i], t)
	}
	callValue(b, fn.Free[0], bridgeType(empty), vars(args.result), vars(results))
	src := step(b, empty, interfaceStep, results)
	for i, t := range sig.Results() {
		b.Copy(fn.Results[i], fitting(b, src, t))
	}
}

// deriveBridge takes the type func([]reflect.Value) []reflect.Value.
func deriveBridge(fn *constraint.Func, sig *symtype.Type) {
	empty, elem := sig.Table().Any(), sig.Elems[0].Elem()
	b := constraint.NewBuilder(fn, bridgeType(empty))
	args, results := b.Alloc(elem), b.Var()
	fn.Free = vars(b.Var())
	b.Store(cargo(b, args, elem), fn.Params[0], empty)
	callValue(b, fn.Free[0], sig, vars(args), vars(results))
	b.Copy(fn.Results[0], b.Load(cargo(b, results, elem), empty))
}
