package lower

import (
	"go/types"

	"github.com/aliasvet/aliasvet/internal/gotypes"
)

// coreType returns the underlying type of t. For a type parameter it returns
// that of one type in its type set: an operation that all of them support
// treats them alike, except that strings hold no pointers and so come last.
func coreType(t types.Type) types.Type {
	if !gotypes.IsTypeParam(t) {
		return t.Underlying()
	}
	terms, _ := typeSet(t)
	for _, term := range terms {
		if _, basic := term.(*types.Basic); !basic {
			return term
		}
	}
	if len(terms) > 0 {
		return terms[0]
	}
	return t.Underlying()
}

// typeSet returns the underlying types that the constraint t allows, or false if it allows any.
func typeSet(t types.Type) (terms []types.Type, limited bool) {
	switch u := t.Underlying().(type) {
	case *types.Union:
		for term := range u.Terms() {
			more, limited := typeSet(term.Type())
			if !limited {
				return nil, false
			}
			terms = append(terms, more...)
		}
		return terms, true
	case *types.Interface:
		for embedded := range u.EmbeddedTypes() {
			if more, ok := typeSet(embedded); ok && limited {
				terms = intersect(terms, more)
			} else if ok {
				terms, limited = more, true
			}
		}
		return terms, limited
	default:
		return []types.Type{u}, true
	}
}

func intersect(xs, ys []types.Type) (both []types.Type) {
	for _, x := range xs {
		for _, y := range ys {
			if types.Identical(x, y) {
				both = append(both, x)
				break
			}
		}
	}
	return both
}

func isInterface(t types.Type) bool { return types.IsInterface(t) && !gotypes.IsTypeParam(t) }

// isBasic reports whether t's core type is a basic type with one of the given properties.
func isBasic(t types.Type, info types.BasicInfo) bool {
	b, ok := coreType(t).(*types.Basic)
	return ok && b.Info()&info != 0
}

func isUnsafePointer(t types.Type) bool { return coreType(t) == types.Typ[types.UnsafePointer] }
