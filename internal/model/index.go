package model

import (
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/constraint"
)

// These are for a solver that must know what a function does before it meets the
// types that it does it to.

// Adapts reports whether a whole program may change the body of a symbol after lowering it.
func Adapts(symbol string) bool { return isReflectPackage(constraint.PkgOf(symbol)) }

// CallsMethods reports whether fn is a model by way of which reflection may call any exported method.
func CallsMethods(fn *constraint.Func) bool { return takes(fn, methodStep) }

// MakesValues reports whether fn is a model by way of which reflection may make
// a value of any type that it can find, even that of an unexported field.
func MakesValues(fn *constraint.Func) bool {
	return takes(fn, newStep, zeroStep, makeStep, numberStep, convertStep, makeFuncStep)
}

// Exposes reports whether fn is a model by way of which package unsafe may get whatever reflection can find.
func Exposes(fn *constraint.Func) bool { return takes(fn, exposeStep) }

// takes reports whether fn takes one of the given steps.
func takes(fn *constraint.Func, steps ...string) bool {
	return fn.Origin == constraint.Modeled && slices.ContainsFunc(fn.Ops, func(op constraint.Op) bool { return slices.Contains(steps, op.Name) })
}

// Mutates reports whether fn is a model by way of which reflection may change a value or call a function.
func Mutates(fn *constraint.Func) bool {
	name := Base(fn.Name)
	name = name[strings.LastIndexByte(name, '.')+1:]
	return IsInlined(fn) && isReflectPackage(fn.Pkg) && (operations[name] == nil || strings.HasPrefix(name, "Set") || slices.Contains(mutators, name))
}

// mutators lists the other operations that do so.
var mutators = strings.Fields("Append AppendSlice Call CallSlice Clear Close Copy Grow Recv Send TryRecv TrySend")
