package channels

import (
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"golang.org/x/tools/go/ssa"
)

// A mode is how a call runs a function.
type mode uint8

const (
	calls  mode = iota // or defers
	lends              // it gives the function to code that may call it
	spawns             // in a new goroutine
	times              // in a new goroutine, unless it is stopped in time
)

func (m mode) isAsync() bool { return m >= spawns }

// An edge of the call graph says that site may run callee.
type edge struct {
	site   ssa.CallInstruction
	callee *ssa.Function
	mode   mode
	once   bool // it does so through a sync.Once

	// param is the parameter whose value site calls, if any. Such an edge holds
	// only for the callers that pass callee.
	param *ssa.Parameter
}

// A graph is the call graph of a package's own functions.
type graph struct {
	in      map[*ssa.Function][]edge
	out     map[ssa.CallInstruction][]edge
	foreign map[ssa.CallInstruction][]string // the names of the other targets
}

func (p *program) buildGraph() {
	p.graph = graph{map[*ssa.Function][]edge{}, map[ssa.CallInstruction][]edge{}, map[ssa.CallInstruction][]string{}}
	for _, fn := range p.Funcs {
		for instr := range gotypes.Instructions(fn) {
			if site, ok := instr.(ssa.CallInstruction); ok && builtin(site) == "" {
				p.addEdges(site)
			}
		}
	}
}

func (p *program) addEdges(site ssa.CallInstruction) {
	_, isGo := site.(*ssa.Go)
	role := roleOf(site)
	add := func(callee *ssa.Function, how mode, through ssa.Value) {
		if isGo {
			how = spawns
		}
		e := edge{site: site, callee: callee, mode: how, once: role == stdlib.RunsOnce || role == stdlib.WrapsOnce}
		e.param, _ = p.source(through).(*ssa.Parameter)
		p.in[callee], p.out[site] = append(p.in[callee], e), append(p.out[site], e)
	}
	common := site.Common()
	targets, _ := p.Pointer.Callees(site)
	for _, target := range targets {
		switch fn := p.declared(target.Func); {
		case fn == nil:
			p.foreign[site] = append(p.foreign[site], target.Name)
		case common.IsInvoke():
			add(fn, calls, nil)
		default:
			add(fn, calls, common.Value)
		}
	}
	if len(p.out[site]) > 0 {
		return
	}
	for _, arg := range common.Args {
		for _, fn := range p.functions(arg) {
			add(fn, callbackMode(site), arg)
		}
	}
}

// callbackMode says how another package's function runs the one that it is given.
func callbackMode(site ssa.CallInstruction) mode {
	if roleOf(site) == stdlib.SetsTimer {
		return times
	}
	// Groups such as errgroup's follow the example of sync.WaitGroup.
	if m := methodOf(site); m != nil && (m.Name() == "Go" || m.Name() == "TryGo") && hasMethod(m.Signature().Recv().Type(), "Wait") {
		return spawns
	}
	return lends
}

// declared returns the function of this package that fn stands for, or nil.
func (p *program) declared(fn *ssa.Function) *ssa.Function {
	if fn == nil {
		return nil
	}
	if obj, ok := fn.Object().(*types.Func); ok && obj.Pkg() == p.Pkg.Pkg {
		fn = fn.Prog.FuncValue(obj.Origin()) // of a method value or an instance
	}
	if fn == nil || fn.Pkg != p.Pkg || len(fn.Blocks) == 0 {
		return nil
	}
	return fn
}

// functions returns those of this package that v may hold.
func (p *program) functions(v ssa.Value) (funcs []*ssa.Function) {
	if _, ok := v.Type().Underlying().(*types.Signature); !ok {
		return nil
	}
	add := func(v ssa.Value) bool {
		if closure, ok := v.(*ssa.MakeClosure); ok {
			v = closure.Fn
		}
		fn, ok := v.(*ssa.Function)
		if fn = p.declared(fn); fn != nil && !slices.Contains(funcs, fn) {
			funcs = append(funcs, fn)
		}
		return ok
	}
	if !add(p.source(v)) {
		for _, o := range p.Pointer.PointsTo(v).Objects {
			add(o.Value())
		}
	}
	return funcs
}

// argument returns what e passes for a parameter of its callee, or nil if that is not known.
func (p *program) argument(e edge, param *ssa.Parameter) ssa.Value {
	if e.site == nil || param.Parent() != e.callee {
		return nil
	}
	args, fn := fate.Args(e.site.Common()), e.site.Common().Value
	if p.isCallback(e) {
		args, fn = nil, args[len(args)-1]
	}
	if bound, ok := p.source(fn).(*ssa.MakeClosure); ok && e.callee.Signature.Recv() != nil {
		args = slices.Concat(bound.Bindings, args)
	}
	// If the receiver is unknown, the others are still in place from the end.
	if i := slices.Index(e.callee.Params, param) + len(args) - len(e.callee.Params); 0 <= i && i < len(args) {
		return args[i]
	}
	return nil
}

// isCallback reports whether e leads through another package's function.
func (p *program) isCallback(e edge) bool {
	static := e.site.Common().StaticCallee()
	return e.mode != calls && e.mode != spawns || static != nil && p.declared(static) == nil
}

// builtin returns the name of the built-in function that call calls, or "".
func builtin(call ssa.CallInstruction) string {
	if fn, ok := call.Common().Value.(*ssa.Builtin); ok {
		return fn.Name()
	}
	return ""
}

// calleeOf returns the function or interface method that call names, or nil.
func calleeOf(call ssa.CallInstruction) *types.Func {
	if fn := call.Common().StaticCallee(); fn != nil {
		obj, _ := fn.Object().(*types.Func)
		return obj
	}
	return call.Common().Method
}

// methodOf is calleeOf for a call whose first argument is a receiver.
func methodOf(call ssa.CallInstruction) *types.Func {
	fn := calleeOf(call)
	if _, bound := call.Common().Value.(*ssa.MakeClosure); bound || fn == nil || fn.Signature().Recv() == nil {
		return nil
	}
	return fn
}

func nameOf(call ssa.CallInstruction) string {
	if fn := calleeOf(call); fn != nil {
		return gotypes.WithoutTypeArgs(fn.FullName())
	}
	return ""
}

func roleOf(call ssa.CallInstruction) stdlib.Role { return stdlib.RoleOf(nameOf(call)) }
