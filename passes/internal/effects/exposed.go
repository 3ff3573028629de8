package effects

import "go/types"

// exposedTypes returns the named types whose methods an importer of pkg can
// call, by way of its exported names.
func exposedTypes(pkg *types.Package) typeSet {
	set := make(typeSet)
	for _, name := range pkg.Scope().Names() {
		if obj := pkg.Scope().Lookup(name); obj.Exported() {
			set.add(obj.Type())
		}
	}
	return set
}

type typeSet map[*types.TypeName]bool

// add adds the named types that a value of type t leads to.
func (s typeSet) add(t types.Type) {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		for arg := range t.TypeArgs().Types() {
			s.add(arg)
		}
		if t = t.Origin(); !s[t.Obj()] {
			s[t.Obj()] = true
			s.add(t.Underlying())
			for method := range t.Methods() {
				s.addMethod(method)
			}
		}
	case *types.Interface:
		for method := range t.ExplicitMethods() {
			s.addMethod(method)
		}
		for embedded := range t.EmbeddedTypes() {
			s.add(embedded)
		}
	case *types.Struct:
		for field := range t.Fields() {
			if field.Exported() || field.Embedded() {
				s.add(field.Type())
			}
		}
	case *types.Signature:
		s.add(t.Params()) // a callback's parameters come to the importer
		s.add(t.Results())
	case *types.Tuple:
		for v := range t.Variables() {
			s.add(v.Type())
		}
	case *types.Map:
		s.add(t.Key())
		s.add(t.Elem())
	case interface{ Elem() types.Type }:
		s.add(t.Elem())
	}
}

func (s typeSet) addMethod(method *types.Func) {
	if method.Exported() {
		s.add(method.Type())
	}
}
