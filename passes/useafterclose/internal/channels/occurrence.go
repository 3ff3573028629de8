package channels

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"golang.org/x/tools/go/ssa"
)

// Budgets for one operation. What lies beyond them is not paired, so they cost
// findings but never cause one.
const (
	maxOccurrences = 24
	maxVisits      = 3 // of one function, within one goroutine
	maxCallers     = 256
)

// An operation is a send on a channel or a close of one.
type operation struct {
	instr   ssa.Instruction
	channel ssa.Value
	pos     token.Pos
	sender  *Sender // if instr is a call after which another package sends
}

// An occurrence is an operation and one way to get there from an entry point.
type occurrence struct {
	operation
	way
	origin  origin
	isClose bool

	// These are computed on demand.
	around *surroundings
	past   *past
}

// A way is a chain of calls and go statements.
type way struct {
	frames []ssa.Instruction // an instruction, then the site that runs its function, and so on
	edges  []edge            // edges[i] leads from frames[i+1] to the function of frames[i]
}

// thread returns how many of the frames run in the innermost goroutine.
func (w way) thread() int {
	if i := slices.IndexFunc(w.edges, func(e edge) bool { return e.mode.isAsync() }); i >= 0 {
		return i + 1
	}
	return len(w.frames)
}

// start returns the edge that starts that goroutine. Its site is nil if the
// goroutine is that of whoever calls the entry point.
func (w way) start() edge {
	if n := w.thread(); n < len(w.frames) {
		return w.edges[n-1]
	}
	return edge{}
}

// frameOf returns the index of the frame in fn, or -1.
func (w way) frameOf(fn *ssa.Function) int {
	return slices.IndexFunc(w.frames, func(instr ssa.Instruction) bool { return instr.Parent() == fn })
}

func (w way) entry() *ssa.Function { return w.frames[len(w.frames)-1].Parent() }

func (w way) runsOnce() bool {
	return slices.ContainsFunc(w.edges, func(e edge) bool { return e.once })
}

// isAsync reports whether the operation runs in a goroutine of its own, as seen from the i'th frame.
func (o *occurrence) isAsync(i int) bool { return o.sender != nil || i >= o.thread() }

// isSpawned is isAsync for the entry point.
func (o *occurrence) isSpawned() bool { return o.isAsync(len(o.frames) - 1) }

func (p *program) inTest(fn *ssa.Function) bool { return gotypes.InTestFile(fn.Prog.Fset, fn.Pos()) }

func (p *program) passesTest(o *occurrence) bool {
	return slices.ContainsFunc(o.frames, func(site ssa.Instruction) bool { return p.inTest(site.Parent()) })
}

// occurrences returns the ways to op, each with the channel that it has there.
func (p *program) occurrences(op operation) (all []*occurrence) {
	for _, w := range p.waysTo(op.instr) {
		all = append(all, &occurrence{operation: op, way: w, origin: p.originOf(op.channel, w)})
	}
	return all
}

// waysTo returns the shortest ways to instr from each entry point, through each
// go statement.
func (p *program) waysTo(instr ssa.Instruction) []way {
	if ways, ok := p.ways[instr]; ok {
		return ways
	}
	type visit struct {
		fn    *ssa.Function
		start ssa.CallInstruction
		need  requirement
	}
	type partial struct {
		way
		need requirement
	}
	var ways []way
	seen := map[visit]int{}
	queue := []partial{{way: way{frames: []ssa.Instruction{instr}}}}
	for i := 0; i < len(queue) && len(ways) < maxOccurrences; i++ {
		w := queue[i]
		fn := w.entry()
		if w.need.param == nil && p.isEntry(fn) {
			ways = append(ways, w.way)
		}
		for _, e := range p.in[fn][:min(len(p.in[fn]), maxCallers)] {
			need, ok := p.advance(w.need, e)
			if !ok || w.frameOf(e.site.Parent()) >= 0 || len(queue) == maxCallers {
				continue
			}
			next := way{append(slices.Clip(w.frames), e.site), append(slices.Clip(w.edges), e)}
			if v := (visit{e.site.Parent(), next.start().site, need}); seen[v] < maxVisits {
				seen[v]++
				queue = append(queue, partial{next, need})
			}
		}
	}
	p.ways[instr] = ways
	return ways
}

// isEntry reports whether code outside the package may call fn.
func (p *program) isEntry(fn *ssa.Function) bool {
	if len(p.in[fn]) == 0 || fn.Object() == nil || !fn.Object().Exported() || p.inTest(fn) {
		return len(p.in[fn]) == 0
	}
	// A method of an unexported type may be exported only to serve an interface of the package's own.
	return fn.Signature.Recv() == nil || token.IsExported(receiverName(fn)) || p.isHandedOut(receiverName(fn)) && !slices.ContainsFunc(p.in[fn], func(e edge) bool {
		return e.site.Common().IsInvoke() && !p.inTest(e.site.Parent())
	})
}

// isHandedOut reports whether other packages may get a value of the named type:
// in an interface, or as a part of the package's exported declarations.
func (p *program) isHandedOut(name string) bool {
	if p.handedOut == nil {
		p.handedOut = map[string]bool{}
		note := func(t types.Type) {
			if named, ok := types.Unalias(gotypes.Deref(t)).(*types.Named); ok {
				p.handedOut[named.Obj().Name()] = true
			}
		}
		for _, fn := range p.Funcs {
			if fn.Object() != nil && fn.Object().Exported() && (fn.Signature.Recv() == nil || token.IsExported(receiverName(fn))) {
				for result := range fn.Signature.Results().Variables() {
					note(result.Type())
				}
			}
			for instr := range gotypes.Instructions(fn) {
				switch instr := instr.(type) {
				case *ssa.MakeInterface:
					note(instr.X.Type())
				case *ssa.FieldAddr:
					if field := gotypes.Field(instr.X.Type(), instr.Field); field != nil && (field.Exported() || field.Embedded()) {
						note(field.Type())
					}
				}
			}
		}
	}
	return p.handedOut[name]
}

func receiverName(method *ssa.Function) string {
	t := types.Unalias(method.Signature.Recv().Type())
	if ptr, ok := t.(*types.Pointer); ok {
		t = types.Unalias(ptr.Elem())
	}
	return t.(*types.Named).Obj().Name()
}

// A requirement says that a parameter must hold a certain function for a way to be real.
type requirement struct {
	param *ssa.Parameter
	fn    *ssa.Function
}

// advance returns what is still required once a way is extended by e, and whether e fits.
func (p *program) advance(need requirement, e edge) (requirement, bool) {
	if need.param != nil && need.param.Parent() == e.callee {
		arg := p.argument(e, need.param)
		if arg == nil || !slices.Contains(p.functions(arg), need.fn) {
			return need, false
		}
		if need.param, _ = p.source(arg).(*ssa.Parameter); need.param == nil {
			need.fn = nil
		}
	}
	if need.param == nil && e.param != nil {
		need = requirement{e.param, e.callee}
	}
	return need, true
}

// A fork is the function in which two ways part, by its frame in each.
type fork struct{ first, second int }

// forkOf returns the innermost function that two ways share, leaving out the
// given number of frames, or nil. It is taken to be one and the same call.
func forkOf(a, b way, skip int) *fork {
	for i := skip; i < len(a.frames); i++ {
		if j := b.frameOf(a.frames[i].Parent()); j >= skip {
			return &fork{i, j}
		}
	}
	return nil
}
