package owner

import (
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/paths"
	"golang.org/x/tools/go/ssa"
)

// A Frequency says how often something can happen in one process, as far as the package shows.
type Frequency uint8

const (
	Once    Frequency = iota
	Unknown           // callers outside the package, or a test of memory, decide
	Counted           // once for each element of a collection
	Endless           // for each request, or in a loop with no set end
)

// Frequency returns how often instr can run.
func (g *Graph) Frequency(instr ssa.Instruction) Frequency {
	if isCached(instr.Block()) {
		return Unknown
	}
	return max(g.InLoop(instr), g.frequencyOf(instr.Parent()))
}

// InLoop returns how often instr can run in one call of its function. A call that
// is repeated only until it succeeds counts once.
func (g *Graph) InLoop(instr ssa.Instruction) Frequency {
	b := instr.Block()
	if branch, ok := b.Instrs[len(b.Instrs)-1].(*ssa.If); ok {
		if failure := paths.FailureOf(branch.Cond); failure == paths.Yes {
			b = b.Succs[1]
		} else if failure == paths.No {
			b = b.Succs[0]
		}
	}
	loops, ok := g.loops[b.Parent()]
	if !ok {
		loops = loopsOf(b.Parent())
		g.loops[b.Parent()] = loops
	}
	return min(loops[b.Index], loops[instr.Block().Index])
}

// loopsOf returns how often the loops around each block of fn let it run.
func loopsOf(fn *ssa.Function) []Frequency {
	loops := make([]Frequency, len(fn.Blocks))
	for _, header := range fn.Blocks {
		f := Endless
		if strings.HasPrefix(header.Comment, "range") && header.Comment != "rangechan.loop" || isCounting(header) {
			f = Counted
		}
		for b := range paths.LoopAt(header) {
			loops[b.Index] = max(loops[b.Index], f)
		}
	}
	return loops
}

// isCounting reports whether the loop at header tests a bound.
func isCounting(header *ssa.BasicBlock) bool {
	branch, ok := header.Instrs[len(header.Instrs)-1].(*ssa.If)
	if !ok {
		return false
	}
	test, ok := branch.Cond.(*ssa.BinOp)
	return ok && gotypes.IsInteger(test.X.Type()) && header.Comment == "for.loop"
}

func (g *Graph) frequencyOf(fn *ssa.Function) Frequency {
	f, ok := g.runs[fn]
	if ok {
		return f
	}
	g.runs[fn] = Unknown // if it is recursive
	callers := g.Callers(fn)
	switch {
	case IsHandler(fn):
		f = Endless
	case g.IsExported(fn), len(callers) > 1, len(callers) == 0 && fn.Name() != "main" && !strings.HasPrefix(fn.Name(), "init"):
		f = Unknown
	}
	for _, call := range callers {
		f = max(f, g.Frequency(call))
	}
	g.runs[fn] = f
	return f
}

// IsHandler reports whether fn serves HTTP requests.
func IsHandler(fn *ssa.Function) bool {
	params := fn.Signature.Params()
	return params.Len() == 2 && fn.Signature.Results().Len() == 0 &&
		params.At(0).Type().String() == "net/http.ResponseWriter" && params.At(1).Type().String() == "*net/http.Request"
}

// isCached reports whether b runs only if memory is in some state, as when a
// thing has not been made yet.
func isCached(b *ssa.BasicBlock) bool {
	for ; b.Idom() != nil; b = b.Idom() {
		if branch, ok := b.Idom().Instrs[len(b.Idom().Instrs)-1].(*ssa.If); ok && !strings.HasSuffix(b.Idom().Comment, ".loop") && isState(branch.Cond) &&
			slices.ContainsFunc(b.Idom().Succs, func(arm *ssa.BasicBlock) bool { return len(arm.Preds) == 1 && arm.Dominates(b) }) {
			return true
		}
	}
	return false
}

// isState reports whether v may say that something has been made: it compares
// memory with nil, looks something up, or is a flag that its function sets.
func isState(v ssa.Value) bool {
	switch v := v.(type) {
	case *ssa.BinOp:
		_, isLoad := v.X.(*ssa.UnOp)
		return gotypes.IsNil(v.Y) && !gotypes.IsError(v.X.Type()) && (isLoad || isState(v.X))
	case *ssa.Extract:
		return isState(v.Tuple)
	case *ssa.Lookup:
		return true
	case *ssa.Call:
		return v.Call.Signature().Recv() != nil
	case *ssa.UnOp:
		for instr := range gotypes.Instructions(v.Parent()) {
			if store, ok := instr.(*ssa.Store); ok && (store.Addr == v.X || slotOf(v.X) != nil && slotOf(store.Addr) == slotOf(v.X)) {
				return true
			}
		}
	}
	return false
}
