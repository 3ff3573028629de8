package paths

import (
	"go/token"
	"go/types"
	"strconv"
	"strings"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/key"
)

// typeName returns the name that keys have for t.
func (e *Engine) typeName(t types.Type) string {
	name, ok := e.typeNames[t]
	if !ok {
		elem, star := types.Unalias(t), ""
		if ptr, ok := elem.(*types.Pointer); ok {
			elem, star = types.Unalias(ptr.Elem()), "*"
		}
		name = star + elem.String()
		if named, ok := elem.(*types.Named); ok && named.Obj().Pkg() == e.Pkg && named.Obj().Parent() != e.Pkg.Scope() {
			name += "·" + strconv.Itoa(e.Fset.Position(named.Obj().Pos()).Offset)
		}
		e.typeNames[t], e.types[name] = name, t
	}
	return name
}

// Method returns a method of the named type, if that can be found, and whether
// the type may have one.
func (e *Engine) Method(typeName, name string) (callee *fate.Callee, exists bool) {
	t := e.types[typeName]
	if t == nil {
		callee = e.Function("(" + gotypes.WithoutTypeArgs(typeName) + ")." + name)
		if !callee.IsModelled() && callee.Imported == nil {
			return nil, true
		}
		return callee, true
	}
	var pkg *types.Package
	if !token.IsExported(name) {
		pkg = e.Pkg
	}
	selection := e.Prog.MethodSets.MethodSet(t).Lookup(pkg, name)
	if selection == nil {
		return nil, pkg != nil || strings.HasPrefix(name, "#")
	}
	if fn := e.Prog.MethodValue(selection); fn != nil {
		return e.Static(fn), true
	}
	return nil, true
}

// TypeTest returns the name that an Is key has for an assertion to t.
func (e *Engine) TypeTest(t types.Type) string {
	iface, ok := types.Unalias(t).Underlying().(*types.Interface)
	if !ok || gotypes.IsTypeParam(t) {
		return e.typeName(t)
	}
	var methods []string
	for method := range iface.Methods() {
		methods = append(methods, method.Name())
	}
	return "#" + strings.Join(methods, ",")
}

// Type returns the type of a box, or nil if only another package has named it.
func (e *Engine) Type(name string) types.Type { return e.types[name] }

// HasType returns whether an assertion of the interface v to t succeeds.
func (x *Explorer) HasType(v *key.Key, t types.Type) *key.Key { return x.Passes(v, x.TypeTest(t)) }

// Passes returns whether the interface v passes an [Engine.TypeTest].
func (x *Explorer) Passes(v *key.Key, test string) *key.Key {
	methods, isInterface := strings.CutPrefix(test, "#")
	switch {
	case v == x.Zero:
		return v
	case v.Op != key.Box:
	case !isInterface && (v.Name == test || isPlainName(v.Name) && isPlainName(test)):
		return x.Bool(v.Name == test)
	case isInterface && x.types[v.Name] != nil:
		for name := range strings.SplitSeq(methods, ",") {
			if _, exists := x.Method(v.Name, name); !exists && name != "" {
				return x.Zero
			}
		}
		return x.True
	}
	return x.Intern(key.Shape{Op: key.Is, A: v, Name: test})
}

// isPlainName reports whether name is the only spelling of its type.
func isPlainName(name string) bool {
	name = strings.TrimPrefix(name, "*")
	if basic, ok := types.Universe.Lookup(name).(*types.TypeName); ok {
		return name != "byte" && name != "rune" && !types.IsInterface(basic.Type())
	}
	return strings.Contains(name, ".") && !strings.ContainsAny(name, "[ (")
}
