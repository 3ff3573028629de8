package purity

import (
	"go/token"
	"go/types"
	"strings"

	"github.com/aliasvet/aliasvet/internal/effect"
	"golang.org/x/tools/go/ssa"
)

// checkPromises reports the functions marked //aliasvet:pure that are not, and
// likewise the implementations of marked interface methods.
func (c *checker) checkPromises() {
	for _, d := range c.effects.Directives {
		if d.Func == nil {
			c.reportf(d.Pos, "promise", "//aliasvet:pure must be in the comment of a function or an interface method")
		} else if fn := c.code.Pkg.Prog.FuncValue(d.Func); fn != nil {
			if cause := c.summary(fn).Impurity(); cause != nil {
				c.reportf(d.Func.Pos(), "promise", "%s is marked //aliasvet:pure, but it %s", c.name(d.Func), c.chain(cause))
			}
		}
	}
	checked := make(map[*types.Func]bool)
	c.checkDeclaredTypes(checked)
	c.checkConversions(checked)
}

// checkDeclaredTypes checks the package's types against the promising
// interfaces that they implement.
func (c *checker) checkDeclaredTypes(checked map[*types.Func]bool) {
	scope := c.pass.Pkg.Scope()
	for _, promiser := range c.effects.Promisers {
		for _, name := range scope.Names() {
			t, ok := scope.Lookup(name).(*types.TypeName)
			if !ok || t.IsAlias() || types.IsInterface(t.Type()) {
				continue
			}
			ptr, iface := types.NewPointer(selfInstance(t.Type())), promiser.Type().Underlying().(*types.Interface)
			if types.Implements(ptr, iface) {
				c.checkMethods(ptr, iface, t.Pos(), checked)
			}
		}
	}
}

// selfInstance returns a generic type instantiated with its own parameters.
func selfInstance(t types.Type) types.Type {
	named, ok := t.(*types.Named)
	if !ok || named.TypeParams().Len() == 0 {
		return t
	}
	var args []types.Type
	for param := range named.TypeParams().TypeParams() {
		args = append(args, param)
	}
	instance, _ := types.Instantiate(nil, named, args, false) // fails only if asked to validate
	return instance
}

// checkConversions checks what the package converts to an interface. That finds
// the types whose own package cannot see the promise.
func (c *checker) checkConversions(checked map[*types.Func]bool) {
	for _, fn := range c.code.Funcs {
		for _, b := range fn.Blocks {
			for _, instr := range b.Instrs {
				if conv, ok := instr.(*ssa.MakeInterface); ok {
					c.checkMethods(conv.X.Type(), conv.Type().Underlying().(*types.Interface), nearby(conv), checked)
				}
			}
		}
	}
}

// nearby returns a position for a conversion, which has none if it is implicit.
func nearby(conv *ssa.MakeInterface) token.Pos {
	if conv.Pos().IsValid() {
		return conv.Pos()
	}
	for _, use := range *conv.Referrers() {
		if use.Pos().IsValid() {
			return use.Pos()
		}
	}
	if conv.X.Pos().IsValid() {
		return conv.X.Pos()
	}
	return conv.Parent().Pos()
}

// checkMethods reports the methods of t that break the promises of iface, at
// their declarations or, for those of other packages, at pos.
func (c *checker) checkMethods(t types.Type, iface *types.Interface, pos token.Pos, checked map[*types.Func]bool) {
	for promise := range iface.Methods() {
		if !c.effects.Promised(promise) {
			continue
		}
		obj, _, _ := types.LookupFieldOrMethod(t, false, promise.Pkg(), promise.Name())
		method, ok := obj.(*types.Func)
		if !ok || checked[method.Origin()] || c.effects.Promised(method) {
			continue
		}
		method = method.Origin()
		checked[method] = true
		at := pos
		if method.Pkg() == c.pass.Pkg {
			at = method.Pos()
		} else if c.effects.Knows(method.Pkg(), promise) {
			continue // it is reported there
		}
		if cause := c.methodImpurity(method); cause != nil && at.IsValid() {
			c.reportf(at, "promise", "%s implements %s, which is marked //aliasvet:pure, but it %s",
				c.name(method), c.name(promise), c.chain(cause))
		}
	}
}

func (c *checker) methodImpurity(method *types.Func) *effect.Cause {
	if method.Pkg() != c.pass.Pkg {
		return c.effects.OfImported(method).Impurity()
	}
	if fn := c.code.Pkg.Prog.FuncValue(method); fn != nil {
		return c.summary(fn).Impurity()
	}
	return nil // the method of an embedded interface
}

// chain describes the way to an effect, as in
// "calls record (a.go:9), which writes hits (a.go:14)".
func (c *checker) chain(cause *effect.Cause) string {
	var steps []string
	for ; cause != nil; cause = cause.Next {
		step := strings.Replace(cause.What, "calls "+c.pass.Pkg.Name()+".", "calls ", 1)
		if where := cause.Where(c.pass.Fset); where != "" {
			step += " (" + where + ")"
		}
		steps = append(steps, step)
	}
	return strings.Join(steps, ", which ")
}
