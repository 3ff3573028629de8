package model

import (
	"cmp"
	"go/constant"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// A variant is a model for some calls of a function. Its symbol is the
// function's with this mark and a suffix.
const variantMark = "@"

const (
	// inertMark is for a call whose result is an address that never becomes a pointer again.
	inertMark = variantMark + "inert"

	// exportedMark is for text/template, which refuses an unexported field after it has found it.
	exportedMark = variantMark + "exported"

	// numberMark is for the conversions that the standard library applies only to numbers.
	numberMark = variantMark + "number"

	// floatsMark is for a JSON decoder on which UseNumber is never called.
	floatsMark = variantMark + "floats"
)

// Base returns the symbol of the function that a symbol is a variant of, or the symbol itself.
func Base(symbol string) string {
	base, _, _ := strings.Cut(symbol, variantMark)
	return base
}

func (b *builder) variant() string { return b.Func.Name[len(Base(b.Func.Name)):] }

// Variant returns the symbol to link a static call to. The function inert tells
// whether an address never becomes a pointer again.
func Variant(symbol string, call ssa.CallInstruction, inert func(ssa.Value) bool) string {
	if slices.Contains(addressing, symbol) && (call.Value() == nil || inert(call.Value())) {
		return symbol + inertMark
	}
	switch args := call.Common().Args; symbol {
	case "fmt.Errorf":
		return symbol + errorfVariant(args[0], args[1])
	case "(*encoding/json.Decoder).Decode":
		if decodesFloats(args[0]) {
			return symbol + floatsMark
		}
	case "(reflect.Value).FieldByIndexErr":
		if in(call, "text/template") {
			return symbol + exportedMark
		}
	case "(reflect.Value).Convert":
		if in(call, "text/template") || in(call, "reflect") {
			return symbol + numberMark
		}
	}
	return symbol
}

// Reflected returns the symbol to link to when reflection calls a method of an
// unknown value. An address that it returns is converted back, if at all, as any other.
func Reflected(symbol string) string {
	if slices.Contains(addressing, symbol) {
		return symbol + inertMark
	}
	return symbol
}

// addressing lists the functions whose results are addresses.
var addressing = []string{"(reflect.Value).Pointer", "(reflect.Value).UnsafePointer", "(reflect.Value).UnsafeAddr", "(reflect.Value).InterfaceData"}

// in reports whether a call lies in the package of the given path.
func in(call ssa.CallInstruction, path string) bool {
	fn := cmp.Or(call.Parent().Origin(), call.Parent())
	return fn.Pkg != nil && fn.Pkg.Pkg.Path() == path
}

// decodesFloats reports whether a JSON decoder is new, and serves only as the
// receiver of methods other than UseNumber.
func decodesFloats(decoder ssa.Value) bool {
	made, ok := decoder.(*ssa.Call)
	if !ok || calleeName(made) != "encoding/json.NewDecoder" {
		return false
	}
	return !slices.ContainsFunc(*made.Referrers(), func(use ssa.Instruction) bool {
		switch use := use.(type) {
		case *ssa.DebugRef:
			return false
		case ssa.CallInstruction:
			method, ok := strings.CutPrefix(calleeName(use), "(*encoding/json.Decoder).")
			return !ok || method == "UseNumber"
		}
		return true
	})
}

// calleeName returns the full name of the declared function that a call names, or "".
func calleeName(call ssa.CallInstruction) string {
	if fn, ok := call.Common().Value.(*ssa.Function); ok {
		if obj, ok := fn.Object().(*types.Func); ok {
			return obj.FullName()
		}
	}
	return ""
}

// errorfVariant tells the dynamic type that fmt.Errorf returns. That depends on
// its format, which is nearly always a constant.
func errorfVariant(format, operands ssa.Value) string {
	text, ok := format.(*ssa.Const)
	if !ok {
		return ""
	}
	wraps, needed := countWraps(constant.StringVal(text.Value))
	if wraps > 0 && (needed < 0 || literalLen(operands) < needed) {
		return "" // a %w without an operand wraps nothing
	}
	return variantMark + []string{"none", "one", "many"}[min(2, wraps)]
}

// countWraps returns the number of %w verbs in a format, and the operands that
// it takes for each to have one. That is negative if the format indexes them.
func countWraps(format string) (wraps, needed int) {
	for operands, indexed := 0, false; ; {
		_, spec, ok := strings.Cut(format, "%")
		rest := strings.TrimLeft(spec, "+-# 0123456789.*[]")
		if !ok || rest == "" {
			if indexed {
				needed = -1
			}
			return wraps, needed
		}
		flags := spec[:len(spec)-len(rest)]
		indexed = indexed || strings.Contains(flags, "[")
		if operands += strings.Count(flags, "*"); rest[0] != '%' {
			operands++
		}
		if rest[0] == 'w' {
			wraps, needed = wraps+1, operands
		}
		format = rest[1:]
	}
}

// literalLen returns the number of operands in a variadic call, or 0 if they come in a slice.
func literalLen(operands ssa.Value) int {
	if slice, ok := operands.(*ssa.Slice); ok && slice.Low == nil && slice.High == nil {
		if array, ok := slice.X.(*ssa.Alloc); ok {
			return int(array.Type().Underlying().(*types.Pointer).Elem().Underlying().(*types.Array).Len())
		}
	}
	return 0
}
