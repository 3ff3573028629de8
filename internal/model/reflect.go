package model

import (
	"go/types"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// In a whole program, a reflect.Value or reflect.Type carries boxes, each of
// which is a [view] of a value or type. An operation is a few steps, which are
// derived from the type of each box that gets there. It keeps everything apart
// that Go's types do, but not the fields of a struct or the methods of a type.
//
// A function that has no operation here lets its operands escape, and its
// results are unknown.

// An operation returns the boxes for the results, given those in the first operand and the rest.
type operation func(r *reflector, first, rest constraint.Var) constraint.Var

var operations = make(map[string]operation)

func init() {
	add := func(names string, op operation) {
		for name := range strings.FieldsSeq(names) {
			operations[name] = op
		}
	}
	one := func(symbol string) operation {
		return func(r *reflector, first, _ constraint.Var) constraint.Var { return r.step(symbol, first) }
	}
	storing := func(symbol string) operation {
		return func(r *reflector, first, rest constraint.Var) constraint.Var { return r.stepWith(symbol, first, rest) }
	}

	// These move no pointer.
	add(`Align AssignableTo Bits Bool CanAddr CanComplex CanConvert CanFloat CanInt CanInterface CanSeq CanSeq2 CanSet CanUint
		Cap ChanDir Clear Close Comparable Complex ConvertibleTo DeepEqual Equal FieldAlign Float Implements Int IsNil IsValid
		IsVariadic IsZero Kind Len Name Next NumField NumIn NumMethod NumOut OverflowComplex OverflowFloat OverflowInt
		OverflowUint PkgPath SetBool SetCap SetComplex SetFloat SetInt SetLen SetPointer SetString SetUint SetZero Size String Uint`,
		func(*reflector, constraint.Var, constraint.Var) constraint.Var { return 0 })

	add("ValueOf MapRange", func(_ *reflector, first, _ constraint.Var) constraint.Var { return first })
	add("TypeOf Type", one(typeStep))
	add("TypeFor", func(r *reflector, _, _ constraint.Var) constraint.Var {
		return r.Box(0, typeOnly.of(r.conv.Table.Intern(symtype.Type{Kind: symtype.Param})), r.empty())
	})
	add("PointerTo PtrTo", one(pointerStep))
	add("Elem", one(elemStep))
	add("Indirect", one(indirectStep))
	add("Field", one(fieldStep))
	add("FieldByName FieldByNameFunc VisibleFields", func(r *reflector, first, _ constraint.Var) constraint.Var {
		return r.nested(embeddedStep, fieldStep, first)
	})
	add("FieldByIndex FieldByIndexErr", func(r *reflector, first, _ constraint.Var) constraint.Var {
		if r.variant() == exportedMark {
			return r.nested(embeddedStep, exportedStep, first)
		}
		return r.union(first, r.nested(fieldStep, fieldStep, first))
	})
	add("Index", one(indexStep))
	add("Key MapKeys", one(keyStep))
	add("Value MapIndex", one(entryStep))
	add("Recv TryRecv", one(receiveStep))
	add("In", one(paramStep))
	add("Out", one(resultStep))
	add("Interface TypeAssert", one(interfaceStep))
	add("Addr", one(addrStep))
	add("Slice Slice3", one(sliceStep))
	add("Bytes", one(bytesStep))
	add("New", one(newStep))
	add("Zero", one(zeroStep))
	add("MakeSlice MakeMap MakeMapWithSize MakeChan", one(makeStep))
	add("Grow", one(growStep))
	add("Method MethodByName", one(methodStep))
	add("Call CallSlice", storing(callStep))
	add("Set", storing(setStep))
	add("SetMapIndex Send TrySend", storing(insertStep))

	add("Pointer UnsafePointer UnsafeAddr InterfaceData", func(r *reflector, first, _ constraint.Var) constraint.Var {
		if r.variant() != inertMark {
			r.step(exposeStep, first)
		}
		return 0
	})
	add("SetBytes", func(r *reflector, first, rest constraint.Var) constraint.Var {
		// The variable may be a slice of any type of byte.
		r.Escape(r.union(rest, r.step(addrStep, first)))
		return 0
	})
	add("SetIterKey", func(r *reflector, first, rest constraint.Var) constraint.Var {
		return r.stepWith(setStep, first, r.step(keyStep, rest))
	})
	add("SetIterValue", func(r *reflector, first, rest constraint.Var) constraint.Var {
		return r.stepWith(setStep, first, r.step(entryStep, rest))
	})
	add("Copy", func(r *reflector, first, rest constraint.Var) constraint.Var {
		return r.stepWith(setStep, r.step(indexStep, first), r.step(indexStep, rest))
	})
	add("Append", (*reflector).append)
	add("AppendSlice", func(r *reflector, first, rest constraint.Var) constraint.Var {
		return r.append(first, r.step(indexStep, rest))
	})
	add("Convert", func(r *reflector, first, rest constraint.Var) constraint.Var {
		if r.variant() == numberMark {
			return r.step(numberStep, rest)
		}
		return r.step(convertStep, rest, r.step(unhideStep, first))
	})
	add("Reset", func(r *reflector, _, rest constraint.Var) constraint.Var {
		r.Store(cargo(r.Builder, r.param(0), r.params[0].Elem()), rest, r.empty())
		return 0
	})
	add("MakeFunc", func(r *reflector, first, _ constraint.Var) constraint.Var {
		return r.step(makeFuncStep, first, closure(r.Builder, bridgeFunc, r.params[1], bridgeType(r.empty()), r.param(1)))
	})
	add("Swapper", func(r *reflector, first, _ constraint.Var) constraint.Var {
		sig := r.sig.Results()[0]
		r.Copy(r.Func.Results[0], closure(r.Builder, swapFunc, sig, sig, first))
		return 0
	})
}

// iterators are written in terms of the rest of package reflect, so they need no model.
var iterators = []string{"Seq", "Seq2", "rangeNum", "Fields", "Methods", "Ins", "Outs"}

func isIterator(symbol string) bool {
	symbol, _, _ = strings.Cut(symbol, "$")
	symbol, _, _ = strings.Cut(symbol, "[")
	return slices.Contains(iterators, symbol[strings.LastIndexByte(symbol, '.')+1:])
}

func isReflectPackage(path string) bool { return path == "reflect" || path == "internal/reflectlite" }

func isReflection(obj *types.Func) bool {
	return obj.Exported() && obj.Pkg() != nil && isReflectPackage(obj.Pkg().Path()) && !isIterator(obj.Name())
}

// reflection returns the model of an exported function of package reflect, or
// nil if it has nothing to do with values and types.
func reflection(obj *types.Func) func(*builder) {
	if recv := obj.Signature().Recv(); recv != nil {
		switch strings.TrimPrefix(types.TypeString(recv.Type(), nil), "*") {
		case "reflect.Value", "reflect.MapIter", "reflect.rtype", "internal/reflectlite.Value":
		default:
			return nil
		}
	}
	return func(b *builder) { (&reflector{b}).build(obj.Name()) }
}

// A reflector builds the model of a function of package reflect.
type reflector struct{ *builder }

func (r *reflector) build(name string) {
	r.Func.Recv = nil // the receiver is no object to tell calls apart by

	// The real body gives the results that carry nothing, and calls a function that matches names.
	args, results := r.unknowns(r.params), slices.Clone(r.Func.Results)
	if name == "FieldByNameFunc" {
		args[1] = r.param(1)
	}
	first, rest := r.operands()
	if op := operations[name]; op == nil {
		r.Opaque(constraint.Reflection)
		r.Escape(r.union(first, rest))
		clear(results)
	} else if boxes := op(r, first, rest); boxes != 0 {
		r.deliver(boxes, results)
	}
	if name == "NewAt" || name == "SliceAt" {
		r.Emit(constraint.Op{Kind: constraint.Unseal})
	}
	r.callBodyWith(args, results)

	// The real bodies see only unknown types, which have to lead somewhere.
	if rtype := r.rtype(); rtype != nil {
		r.Emit(constraint.Op{Kind: constraint.Escape, Type: rtype})
	}
}

// Blind keeps the real bodies of package reflect apart from what the models
// carry. They call each other directly, and a Value is unknown to them.
func Blind(fn *constraint.Func) {
	if !isReflectPackage(fn.Pkg) || isIterator(fn.Name) {
		return
	}
	b := &constraint.Builder{Func: fn}
	unknown := b.Unknown(b.Var(), constraint.Reflection)
	cargo := make(map[constraint.Var]bool)
	for i := range fn.Ops {
		switch op := &fn.Ops[i]; {
		case op.Kind == constraint.Field:
			cargo[op.Dst] = IsCargo(op.Type, int(op.Index))
		case op.Kind == constraint.Load && cargo[op.Src]:
			op.Kind, op.Src = constraint.Copy, unknown
		case op.Kind == constraint.Store && cargo[op.Dst]:
			op.Src = unknown
		case op.Kind == constraint.Call && constraint.PkgOf(op.Name) == fn.Pkg:
			op.Name = Base(op.Name) + bodyMark
		}
	}
}

func (r *reflector) step(symbol string, boxes constraint.Var, args ...constraint.Var) constraint.Var {
	return step(r.Builder, r.empty(), symbol, boxes, args...)
}

// stepWith takes a step whose source is what the boxes in src have in view.
func (r *reflector) stepWith(symbol string, boxes, src constraint.Var) constraint.Var {
	return r.step(symbol, boxes, r.step(interfaceStep, src))
}

// nested takes the step last in some structs, and in those that any number of steps inward lead to.
func (r *reflector) nested(inward, last string, boxes constraint.Var) constraint.Var {
	structs := r.union(boxes, 0)
	r.Copy(structs, r.step(indirectStep, r.step(inward, structs)))
	return r.step(last, structs)
}

func (r *reflector) append(slice, elems constraint.Var) constraint.Var {
	longer := r.step(appendStep, slice)
	r.stepWith(setStep, r.step(indexStep, longer), elems)
	return longer
}

func (r *reflector) union(a, b constraint.Var) constraint.Var {
	both := r.Var()
	r.Copy(both, a)
	r.Copy(both, b)
	return both
}

func (r *reflector) empty() *symtype.Type { return r.conv.Table.Any() }
