package model

import (
	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// PlainErrorf is the variant of fmt.Errorf for formats without %w. Its one Assert
// op yields the errors among the operands.
const PlainErrorf = "fmt.Errorf@none"

func init() {
	define("fmt.", "Errorf", func(b *builder) { errorf(b, plainError, wrapError, wrapErrors) })
	define("", PlainErrorf, func(b *builder) { errorf(b, plainError) })
	define("fmt.", "Errorf@one", func(b *builder) { errorf(b, wrapError) })
	define("fmt.", "Errorf@many", func(b *builder) { errorf(b, wrapErrors) })

	define("errors.", "Is", func(b *builder) {
		b.Invoke(b.chain(), b.params[0], "Is", vars(b.param(1)), nil)
		b.unknownResults(0)
	})
	define("errors.", "As", func(b *builder) {
		chain := b.chain()
		b.Invoke(b.param(1), b.params[1], assignMethod, vars(chain), nil)
		b.Invoke(chain, b.params[0], "As", vars(b.param(1)), nil)
		b.unknownResults(0)
	})
}

func errorf(b *builder, makers ...func(b *builder, cause constraint.Var)) {
	cause := b.Assert(b.print(), b.sig.Results()[0])
	for _, maker := range makers {
		maker(b, cause)
	}
}

func plainError(b *builder, _ constraint.Var) {
	b.Emit(constraint.Op{Kind: constraint.Call, Name: "errors.New", Args: vars(0), Results: b.Func.Results})
}

func wrapError(b *builder, cause constraint.Var) { b.returnWrapper("wrapError", cause) }

func wrapErrors(b *builder, cause constraint.Var) {
	causes := b.Alloc(b.sig.Results()[0])
	b.Store(causes, cause, b.sig.Results()[0])
	b.returnWrapper("wrapErrors", causes)
}

// returnWrapper returns a pointer to a new struct of package fmt whose last field is content.
func (b *builder) returnWrapper(name string, content constraint.Var) {
	t := b.named("fmt", name)
	if t == nil && b.unanalyzed {
		t = declareError(b.conv, name)
	}
	if t == nil {
		b.Opaque(constraint.Dependency)
		return
	}
	addr, fields := b.Alloc(t), t.Underlying().Elems
	b.Store(b.Field(addr, t, len(fields)-1), content, fields[len(fields)-1])
	b.Copy(b.Func.Results[0], b.Box(addr, symtype.PointerTo(t), b.sig.Results()[0]))
}

// chain returns a variable that holds the first parameter and all the errors that it wraps.
func (b *builder) chain() constraint.Var {
	t, chain := b.params[0], b.Var()
	b.Copy(chain, b.param(0))
	b.Copy(chain, b.unwrap(chain, t))
	b.Copy(chain, b.Load(b.unwrap(chain, symtype.SliceOf(t)), t))
	return chain
}

// unwrap calls Unwrap on those of errs whose method has the given result, and returns that.
func (b *builder) unwrap(errs constraint.Var, result *symtype.Type) constraint.Var {
	tab := b.conv.Table
	sig := tab.Intern(symtype.Type{Kind: symtype.Func, Elems: []*symtype.Type{result}})
	iface := tab.Intern(symtype.Type{Kind: symtype.Interface, Members: []symtype.Member{{ID: "Unwrap"}}, Elems: []*symtype.Type{sig}})
	dst := b.Var()
	b.Invoke(b.Assert(errs, iface), iface, "Unwrap", nil, vars(dst))
	return dst
}

// deriveAssign stores the argument where a pointer points, if it fits.
func deriveAssign(b *constraint.Builder, t *symtype.Type) {
	target, value := b.Func.Params[0], b.Var()
	b.Func.Params = append(b.Func.Params, value)
	if u := t.Underlying(); u.Kind == symtype.Pointer {
		b.Store(target, b.Filter(value, u.Elem(), constraint.Assignable), u.Elem())
	}
}
