package model

import (
	"strings"

	"github.com/aliasvet/aliasvet/internal/constraint"
)

// These are for a solver that must know what a function does before it meets the
// types that it does it to.

// Adapts reports whether a whole program may change the body of a symbol after lowering it.
func Adapts(symbol string) bool { return isReflectPackage(constraint.PkgOf(symbol)) }

// CallsMethods reports whether fn is a model by way of which reflection may call any exported method.
func CallsMethods(fn *constraint.Func) bool {
	return IsInlined(fn) && strings.Contains(fn.Name, ").Method")
}
