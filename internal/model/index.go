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
func CallsMethods(fn *constraint.Func) bool {
	return slices.ContainsFunc(fn.Ops, func(op constraint.Op) bool { return op.Name == methodStep })
}

// MakesValues reports whether fn is a model by way of which reflection may make
// a value of any type that it can find, even that of an unexported field.
func MakesValues(fn *constraint.Func) bool {
	return slices.ContainsFunc(fn.Ops, func(op constraint.Op) bool {
		return op.Name == newStep || op.Name == zeroStep || op.Name == makeStep || op.Name == convertStep || op.Name == makeFuncStep
	})
}

// Exposes reports whether fn is a model by way of which package unsafe may get whatever reflection can find.
func Exposes(fn *constraint.Func) bool {
	return slices.ContainsFunc(fn.Ops, func(op constraint.Op) bool { return op.Name == exposeStep })
}

// Mutates reports whether fn is a model by way of which reflection may change a value or call a function.
func Mutates(fn *constraint.Func) bool {
	name := Base(fn.Name)
	name = name[strings.LastIndexByte(name, '.')+1:]
	return IsInlined(fn) && isReflectPackage(fn.Pkg) && (operations[name] == nil || strings.HasPrefix(name, "Set") || slices.Contains(mutators, name))
}

// mutators lists the other operations that do so.
var mutators = strings.Fields("Append AppendSlice Call CallSlice Clear Close Copy Grow Recv Send TryRecv TrySend")
