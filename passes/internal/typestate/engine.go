package typestate

import (
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"github.com/aliasvet/aliasvet/instancekey"
	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/passes/pointsto"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// An engine analyzes one package.
type engine struct {
	*fate.Inferrer
	pass     *analysis.Pass
	points   *pointsto.Result
	prog     *ssa.Program
	keys     *instancekey.Analysis
	imports  *imports
	findings Findings

	summaries      map[*ssa.Function]*summary // nil while under way, or if there is none
	variants       map[variant]*summary       // likewise
	summaryNumbers map[*summary]int32
	functions      map[string]*fate.Callee // those that terms name
	types          map[string]types.Type   // likewise
	typeNames      map[types.Type]string
	mutable        map[*types.Var]bool // the fields that are written after construction
}

func newEngine(pass *analysis.Pass, imported *imports, decls []protocol.Declaration) *engine {
	points := pass.ResultOf[pointsto.Analyzer].(*pointsto.Result)
	e := &engine{
		Inferrer:       fate.New(protocol.NewSet(decls), imported.sketch),
		pass:           pass,
		points:         points,
		prog:           points.Pkg.Prog,
		imports:        imported,
		summaries:      map[*ssa.Function]*summary{},
		variants:       map[variant]*summary{},
		summaryNumbers: map[*summary]int32{},
		functions:      map[string]*fate.Callee{},
		types:          map[string]types.Type{},
		typeNames:      map[types.Type]string{},
	}
	// Solving is too costly for the many packages that are only dependencies.
	if e.keys = instancekey.New(nil); points.Own {
		e.keys = instancekey.New(points.Pointer)
	}
	return e
}

// sketchOf is Of, for callers outside any contained work.
func (e *engine) sketchOf(callee *fate.Callee) (sk *fate.Summary) {
	contain.Do(callee.Name, func() { sk = e.Of(callee) })
	return sk
}

// summary returns the summary of callee, or nil if it has none.
func (e *engine) summary(callee *fate.Callee) *summary {
	fn := callee.Body
	if fn == nil {
		return e.imports.summary(callee.Name)
	}
	s, ok := e.summaries[fn]
	if !ok {
		e.summaries[fn] = nil
		contain.Do(callee.Name, func() {
			if e.isActive(callee) {
				s = e.explore(variant{fn: fn}, activeSteps)
			} else if e.mayMatter(callee) {
				s = e.explore(variant{fn: fn}, helperSteps)
			}
		})
		e.summaries[fn] = s
	}
	return s
}

// isActive reports whether a resource is opened or closed in sight of the
// function: by itself, or by a callee that lets that show.
func (e *engine) isActive(callee *fate.Callee) bool {
	sk := e.Of(callee)
	if !sk.Has(fate.Active) {
		return false
	}
	for _, b := range callee.Body.Blocks {
		for _, instr := range b.Instrs {
			call, ok := instr.(ssa.CallInstruction)
			if !ok || !e.IsActive(call.Common()) {
				continue
			}
			inner := e.Callee(call.Common())
			if inner == nil || inner.Func != nil || inner.Protocol != nil || call.Common().IsInvoke() || e.summary(inner).isEventful() ||
				inner.Body != nil && slices.ContainsFunc(call.Common().Args, isFunc) {
				return true
			}
		}
	}
	return slices.ContainsFunc(callee.Body.AnonFuncs, func(lit *ssa.Function) bool { return e.summary(e.Static(lit)).isEventful() })
}

func isFunc(v ssa.Value) bool {
	_, ok := v.Type().Underlying().(*types.Signature)
	return ok
}

// mayMatter reports whether a function that opens and closes nothing is worth
// exploring: it may use a resource, pass one on, or decide a caller's path.
func (e *engine) mayMatter(callee *fate.Callee) bool {
	limit := 30
	for i, v := range fate.Inputs(callee.Body) {
		if fates := e.Of(callee).Param(i).Fate; fates&fate.Used != 0 {
			limit = helperSteps / 3
		} else if fates&(fate.Returned|fate.Written) != 0 && e.CanHold(v.Type()) {
			limit = max(limit, 100)
		}
	}
	for _, b := range callee.Body.Blocks {
		limit -= len(b.Instrs)
	}
	return limit >= 0
}

// function returns the function that a term names.
func (e *engine) function(name string) *fate.Callee {
	callee := e.functions[name]
	if callee == nil {
		callee = e.Named(name, nil)
		e.functions[name] = callee
	}
	return callee
}

// isNear reports whether callee may know of this package's variables. Other
// functions are taken to write only what they are given.
func (e *engine) isNear(callee *fate.Callee) bool {
	if callee == nil || callee.Body != nil {
		return true
	}
	if callee.Protocol != nil || protocol.IsTransfer(callee.Method) || callee.Method == "Close" {
		return false
	}
	pkg, module := protocol.PackageOf(callee.Name), e.pass.Module
	return pkg == e.pass.Pkg.Path() || module != nil && module.Path != "" && strings.HasPrefix(pkg+"/", module.Path+"/")
}

// typeName returns the name that terms have for t.
func (e *engine) typeName(t types.Type) string {
	name, ok := e.typeNames[t]
	if !ok {
		elem, star := types.Unalias(t), ""
		if ptr, ok := elem.(*types.Pointer); ok {
			elem, star = types.Unalias(ptr.Elem()), "*"
		}
		name = star + elem.String()
		if named, ok := elem.(*types.Named); ok && named.Obj().Pkg() == e.pass.Pkg && named.Obj().Parent() != e.pass.Pkg.Scope() {
			name += "·" + strconv.Itoa(e.pass.Fset.Position(named.Obj().Pos()).Offset)
		}
		e.typeNames[t], e.types[name] = name, t
	}
	return name
}

// method returns a method of the named type, if that can be found, and whether
// the type may have one.
func (e *engine) method(typeName, name string) (callee *fate.Callee, exists bool) {
	t := e.types[typeName]
	if t == nil {
		callee = e.function("(" + protocol.WithoutTypeArgs(typeName) + ")." + name)
		if callee.Protocol == nil && callee.Func == nil && callee.Imported == nil {
			return nil, true
		}
		return callee, true
	}
	var pkg *types.Package
	if !token.IsExported(name) {
		pkg = e.pass.Pkg
	}
	selection := e.prog.MethodSets.MethodSet(t).Lookup(pkg, name)
	if selection == nil {
		return nil, pkg != nil || strings.HasPrefix(name, "#")
	}
	if fn := e.prog.MethodValue(selection); fn != nil {
		return e.Static(fn), true
	}
	return nil, true
}

// typeTest returns the name that an opIs term has for an assertion to t.
func (e *engine) typeTest(t types.Type) string {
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

// hasType returns whether the interface v passes a typeTest.
func (x *explorer) hasType(v *term, test string) *term {
	methods, isInterface := strings.CutPrefix(test, "#")
	switch {
	case v == x.zero:
		return v
	case v.op != opBox:
	case !isInterface && (v.name == test || isPlainName(v.name) && isPlainName(test)):
		return x.boolean(v.name == test)
	case isInterface && x.types[v.name] != nil:
		for name := range strings.SplitSeq(methods, ",") {
			if _, exists := x.method(v.name, name); !exists && name != "" {
				return x.zero
			}
		}
		return x.true
	}
	return x.intern(shape{op: opIs, a: v, name: test})
}

// isPlainName reports whether name is the only spelling of its type.
func isPlainName(name string) bool {
	return strings.Contains(name, ".") && !strings.ContainsAny(name, "[ (")
}
