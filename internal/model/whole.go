package model

import (
	"go/types"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// A whole program has other models than a package. It has every body, and its
// call graph must show them, so only those functions are modeled whose bodies
// lose track of values, and each model calls the real body too. The
// operands that the model follows are withheld from that.

// bodyMark ends the symbol by which a model calls the body that it stands for.
const bodyMark = variantMark + "body"

// IsBody reports whether a symbol is that of a modeled function's real body.
func IsBody(symbol string) bool { return strings.HasSuffix(symbol, bodyMark) }

// IsInlined reports whether fn is a model that each call has a copy of. Shared,
// it would mix all the values that pass through reflection, pools and the like.
func IsInlined(fn *constraint.Func) bool {
	return fn.Origin == constraint.Modeled && slices.ContainsFunc(fn.Ops, func(op constraint.Op) bool { return IsBody(op.Name) })
}

var wholeModels = make(map[string]func(*builder))

func init() {
	add := func(prefix, names string, model func(*builder)) {
		for name := range strings.FieldsSeq(names) {
			wholeModels[prefix+name] = model
		}
	}
	hidden := func(b *builder) { b.adapt(0) }
	add("(*sync.Pool).", "Put Get", hidden)
	add("(*sync.Map).", "Load LoadAndDelete Store LoadOrStore Swap CompareAndSwap Delete CompareAndDelete Clear Range", hidden)
	add("(*sync/atomic.Value).", "Load Store Swap CompareAndSwap", hidden)
	add("(*sync/atomic.Pointer).", "Load Store Swap CompareAndSwap", hidden)
	add("runtime.", "KeepAlive AddCleanup", hidden)
	add("errors.", "As", hidden)
	add("encoding/json.", "Unmarshal", func(b *builder) {
		b.adapt(1)
		b.Escape(b.param(0)) // to the methods that decode their own types
	})
	add("(*encoding/json.Decoder).", "Decode Decode"+floatsMark, func(b *builder) { b.adapt(1) })
	add("fmt.", "Errorf@none Errorf@one Errorf@many", func(b *builder) { b.adapt(2) })

	add("runtime.", "SetFinalizer", func(b *builder) {
		b.Invoke(b.param(1), b.params[1], finalizeMethod, vars(b.param(0)), nil)
		b.callBody(0, nil)
	})
	add("runtime.", "systemstack mcall", func(b *builder) {
		callValue(b.Builder, b.param(0), b.params[0], b.unknowns(b.params[0].Params()), nil)
		b.callBody(0, nil)
	})
	// Templates sort maps in the same way as fmt, and must not get what that prints.
	add("internal/fmtsort.", "Sort", func(b *builder) {
		entry, empty := b.sig.Results()[0].Target(), b.conv.Table.Any()
		entries, maps := b.Alloc(entry), b.Load(cargo(b.Builder, b.param(0), b.params[0]), empty)
		for i, symbol := range []string{keyStep, entryStep} {
			b.Store(cargo(b.Builder, b.Field(entries, entry, i), b.params[0]), step(b.Builder, empty, symbol, maps), empty)
		}
		b.Copy(b.Func.Results[0], entries)
		b.callBody(0, nil)
	})
	add("maps.", "clone", func(b *builder) {
		b.Copy(b.Func.Results[0], b.param(0))
		b.callBody(0, nil)
	})
}

// Whole returns the model that a symbol has in a whole program, or nil. It stands for the function obj.
func Whole(conv *symtype.Converter, symbol string, obj *types.Func) *constraint.Func {
	model := wholeModels[symbol]
	if model == nil && isReflection(obj) {
		model = reflection(obj)
	}
	if model == nil {
		return nil
	}
	b := newBuilder(conv, symbol, obj)
	model(b)
	return b.Func
}

// adapt builds the model that the function has in a package, but leaves to the
// real body, which gets the first n operands, what that model gives up on.
func (b *builder) adapt(n int) {
	models[b.Func.Name](b)
	results := make([]constraint.Var, len(b.Func.Results))
	b.Func.Ops = slices.DeleteFunc(b.Func.Ops, func(op constraint.Op) bool {
		if i := slices.Index(b.Func.Results, op.Dst); op.Kind == constraint.Unknown && i >= 0 {
			results[i] = op.Dst
			return true
		}
		return op.Kind == constraint.Escape && slices.Contains(b.Func.Params[:n], op.Src) || op.Name == printMethod
	})
	b.callBody(n, results)
}

// callBody calls the real body with the first n operands, and withholds the rest.
func (b *builder) callBody(n int, results []constraint.Var) {
	b.callBodyWith(append(slices.Clone(b.Func.Params[:n]), b.unknownsFor(b.params[n:], constraint.Withheld)...), results)
}

func (b *builder) callBodyWith(args, results []constraint.Var) {
	op := constraint.Op{Kind: constraint.Call, Name: Base(b.Func.Name) + bodyMark, Args: args, Results: results}
	sig := b.obj.Signature()
	for i := range sig.RecvTypeParams().Len() + sig.TypeParams().Len() {
		op.Types = append(op.Types, b.conv.Table.Intern(symtype.Type{Kind: symtype.Param, N: int64(i)}))
	}
	b.Emit(op)
}

func (b *builder) unknowns(list []*symtype.Type) []constraint.Var {
	return b.unknownsFor(list, constraint.Reflection)
}

func (b *builder) unknownsFor(list []*symtype.Type, why constraint.Reason) []constraint.Var {
	vars := b.VarsFor(list)
	for _, v := range vars {
		b.Unknown(v, why)
	}
	return vars
}

const finalizeMethod = derivedMark + "finalize"

// deriveFinalize calls a finalizer of type t with the object in its second parameter.
func deriveFinalize(b *constraint.Builder, t *symtype.Type) {
	object := b.Var()
	b.Func.Params = append(b.Func.Params, object)
	if sig := t.Underlying(); sig.Kind == symtype.Func && sig.N == 1 {
		callValue(b, b.Func.Params[0], t, vars(fitting(b, object, sig.Elems[0])), nil)
	}
}

// Bodiless returns the model of a function that is written in assembly or C, or
// that the runtime provides. It may do anything with its operands, call those
// that are functions, and call the given functions of Go.
func Bodiless(conv *symtype.Converter, symbol string, obj *types.Func, inAssembly bool, callees []constraint.Member) *constraint.Func {
	b := newBuilder(conv, symbol, obj)
	b.Opaque(constraint.NoBody)
	if inAssembly {
		b.Assembly(b.sig)
	}
	for i, t := range b.params {
		if sig := t.Underlying(); sig.Kind == symtype.Func {
			callValue(b.Builder, b.param(i), t, b.unknowns(sig.Params()), nil)
		}
	}
	for _, callee := range callees {
		results := b.VarsFor(callee.Type.Results())
		b.Emit(constraint.Op{Kind: constraint.Call, Name: callee.Name, Args: b.unknowns(callee.Type.Params()), Results: results})
		for _, v := range results {
			b.Escape(v)
		}
	}
	return b.Func
}

// Forward returns the model of a function without a body that go:linkname binds to target.
func Forward(conv *symtype.Converter, symbol string, obj *types.Func, target string) *constraint.Func {
	b := newBuilder(conv, symbol, obj)
	b.Emit(constraint.Op{Kind: constraint.Call, Name: target, Args: b.Func.Params, Results: b.Func.Results})
	return b.Func
}

// Faults is the symbol of the function that [FaultsFunc] returns.
const Faults = "runtime.<faults>"

// FaultsFunc returns a function that does the runtime's part in panics: it
// panics with each of the runtime's errors, and prints whatever is not recovered.
// If the program does not hold the runtime's packages, the errors are unknown.
func FaultsFunc(conv *symtype.Converter, runtime []*types.Package) *constraint.Func {
	b := &constraint.Builder{Func: &constraint.Func{Name: Faults, Pkg: "runtime", Origin: constraint.Modeled}}
	throw := func(t *symtype.Type) {
		b.Emit(constraint.Op{Kind: constraint.Panic, Src: b.Box(b.Unknown(b.VarFor(t), constraint.Thrown), t, conv.Table.Any())})
	}
	if len(runtime) == 0 {
		b.Emit(constraint.Op{Kind: constraint.Panic, Src: b.Unknown(b.Var(), constraint.Thrown)})
	} else {
		throw(conv.Table.Basic("string"))
	}
	for _, pkg := range runtime {
		for _, name := range pkg.Scope().Names() {
			if obj, ok := pkg.Scope().Lookup(name).(*types.TypeName); ok && !types.IsInterface(obj.Type()) {
				if t := conv.Type(obj.Type()); t.Method("RuntimeError") != nil {
					throw(t)
				} else if ptr := symtype.PointerTo(t); ptr.Method("RuntimeError") != nil {
					throw(ptr)
				}
			}
		}
	}
	thrown := b.Emit(constraint.Op{Kind: constraint.Recover, Dst: b.Var()})
	for _, id := range []symtype.ID{"Error", "String"} {
		sig := conv.Table.Intern(symtype.Type{Kind: symtype.Func, Elems: []*symtype.Type{conv.Table.Basic("string")}})
		iface := conv.Table.Intern(symtype.Type{Kind: symtype.Interface, Members: []symtype.Member{{ID: id}}, Elems: []*symtype.Type{sig}})
		b.Invoke(b.Assert(thrown, iface), iface, id, nil, nil)
	}
	return b.Func
}
