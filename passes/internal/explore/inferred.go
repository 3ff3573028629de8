package explore

import (
	"go/types"
	"maps"
	"slices"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/protocol/infer"
	"github.com/aliasvet/aliasvet/internal/wire"
)

// An inferredTable is what has been inferred for one package.
type inferredTable struct {
	path    string
	encoded []byte
}

func codeInferred(c *wire.Codec, t *inferredTable) {
	wire.Text(c, &t.path)
	wire.Text(c, &t.encoded)
}

// relayed returns the tables that the importers of pkg need: its own, and those
// of the packages whose types it hands out.
func relayed(pkg *types.Package, tables infer.Tables) (list []inferredTable) {
	paths := map[string]bool{pkg.Path(): true}
	add := func(t types.Type) {
		if named, ok := types.Unalias(gotypes.Deref(t)).(*types.Named); ok && named.Obj().Pkg() != nil {
			paths[named.Obj().Pkg().Path()] = true
		}
	}
	addResults := func(fn *types.Func) {
		for result := range fn.Signature().Results().Variables() {
			add(result.Type())
		}
	}
	for _, name := range pkg.Scope().Names() {
		obj := pkg.Scope().Lookup(name)
		if fn, ok := obj.(*types.Func); ok && fn.Exported() {
			addResults(fn)
		} else if obj.Exported() {
			add(obj.Type())
		}
		named, ok := obj.Type().(*types.Named)
		if !ok || named.Obj() != obj {
			continue
		}
		methods := named.Methods()
		switch t := named.Underlying().(type) {
		case *types.Interface:
			methods = t.Methods()
		case *types.Struct:
			for field := range t.Fields() {
				if field.Exported() || field.Embedded() {
					add(field.Type())
				}
			}
		}
		for method := range methods {
			if method.Exported() {
				addResults(method)
			}
		}
	}
	for _, path := range slices.Sorted(maps.Keys(paths)) {
		if t := tables[path]; t != nil && len(t.Encoded) > 0 {
			list = append(list, inferredTable{path, t.Encoded})
		}
	}
	return list
}

// Describe says what was inferred for fn and why, or returns "" if there is nothing to say.
func (r *Result) Describe(fn *types.Func) string {
	name := protocol.FuncName(fn)
	if r.fates == nil {
		return ""
	}
	if r.fates.Named(name, fn.Signature()).IsModelled() {
		return "has a protocol that is declared or built in"
	}
	return r.Inferred.Describe(name)
}
