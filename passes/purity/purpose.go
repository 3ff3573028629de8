package purity

import (
	"cmp"
	"go/token"
	"go/types"
	"iter"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// A purpose is a reason for a function to make calls and ignore their results.
type purpose uint8

const (
	measuring  purpose = 1 << iota // their time or their allocations
	recovering                     // to see whether they panic
	guarded                        // likewise perhaps, for some caller recovers
)

// purposeOf returns the purposes of fn: its own, those of the function around
// it, and those of the code that runs it.
func (c *checker) purposeOf(fn *ssa.Function) purpose {
	if c.exempt == nil {
		c.exempt = make(map[*ssa.Function]purpose)
		for _, fn := range c.code.Funcs {
			c.findPurpose(fn)
		}
	}
	var p purpose
	for ; fn != nil; fn = fn.Parent() {
		p |= c.exempt[fn]
	}
	return p
}

func (c *checker) findPurpose(fn *ssa.Function) {
	own := ownPurpose(fn)
	if c.inTest(fn) && fn.Parent() != nil && len(fn.Params) == 0 {
		own |= recovering // a table of cases, or the argument of a helper
	}
	c.mark(fn, own)
	for call := range calls(fn) {
		callee := call.StaticCallee()
		if callee == nil {
			continue
		}
		for _, arg := range call.Args {
			if passed := function(arg); passed != nil {
				c.mark(passed, ownPurpose(callee)|namedPurpose(callee))
				if c.timesCallback(origin(callee)) {
					c.mark(passed, measuring)
				}
			}
		}
	}
}

// mark gives fn a purpose, and so the test helpers that it calls.
func (c *checker) mark(fn *ssa.Function, p purpose) {
	if c.exempt[fn]&p == p {
		return
	}
	c.exempt[fn] |= p
	for _, lit := range fn.AnonFuncs {
		c.mark(lit, p)
	}
	for call := range calls(fn) {
		if callee := call.StaticCallee(); callee != nil && c.inTest(callee) {
			c.mark(origin(callee), p)
		} else if callee != nil && p&(recovering|guarded) != 0 {
			c.mark(origin(callee), guarded)
		}
	}
}

// ownPurpose returns the purposes that show in the signature or the body of fn.
func ownPurpose(fn *ssa.Function) (p purpose) {
	fn = origin(fn)
	for param := range fn.Signature.Params().Variables() {
		if t := types.Unalias(param.Type()).String(); t == "*testing.B" || t == "*testing.PB" {
			p |= measuring
		}
	}
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			switch instr := instr.(type) {
			case *ssa.Defer:
				if deferred := instr.Call.StaticCallee(); deferred != nil && recovers(origin(deferred)) {
					p |= recovering
				}
			case *ssa.Call:
				if callee := instr.Call.StaticCallee(); callee != nil {
					p |= namedPurpose(callee) & measuring
				}
			}
		}
	}
	return p
}

// namedPurpose returns the purpose of a function of another package.
func namedPurpose(fn *ssa.Function) purpose {
	obj, ok := fn.Object().(*types.Func)
	if !ok || obj.Pkg() == nil || fn.Blocks != nil && fn.Origin() == nil {
		return 0
	}
	switch obj.Pkg().Path() + "." + obj.Name() {
	case "testing.AllocsPerRun", "testing.Benchmark", "runtime.ReadMemStats", "runtime/pprof.StartCPUProfile":
		return measuring
	}
	if name := strings.ToLower(obj.Name()); strings.Contains(name, "panic") || strings.Contains(name, "recover") {
		return recovering
	}
	return 0
}

// isTimed reports whether call alone stands between time.Now and time.Since.
func (c *checker) isTimed(call ssa.CallInstruction) bool {
	fn := call.Parent()
	timed, ok := c.timed[fn]
	if !ok {
		timed = timedCalls(fn)
		c.timed[fn] = timed
	}
	return timed[call.Common()]
}

func timedCalls(fn *ssa.Function) map[*ssa.CallCommon]bool {
	var inOrder []*ssa.CallCommon
	for c := range calls(fn) {
		if _, builtin := c.Value.(*ssa.Builtin); !builtin {
			inOrder = append(inOrder, c)
		}
	}
	slices.SortFunc(inOrder, func(a, b *ssa.CallCommon) int { return cmp.Compare(a.Pos(), b.Pos()) })
	readsClock := func(c *ssa.CallCommon) bool {
		fn := c.StaticCallee()
		return fn != nil && (fn.String() == "time.Now" || fn.String() == "time.Since")
	}
	timed := make(map[*ssa.CallCommon]bool)
	for i := 1; i < len(inOrder); i++ {
		// The clock may be read in the arguments of the next call.
		if readsClock(inOrder[i-1]) && slices.ContainsFunc(inOrder[i+1:min(i+3, len(inOrder))], readsClock) {
			timed[inOrder[i]] = true
		}
	}
	return timed
}

// timesCallback reports whether fn times a function that it is given.
func (c *checker) timesCallback(fn *ssa.Function) bool {
	for _, p := range fn.Params {
		for _, use := range *p.Referrers() {
			if call, ok := use.(*ssa.Call); ok && call.Call.Value == p && call.Call.Signature().Params().Len() == 0 && c.isTimed(call) {
				return true
			}
		}
	}
	return false
}

// mayFault reports whether fn divides, indexes or converts in a way that a bad
// argument makes panic.
func mayFault(fn *ssa.Function) bool {
	if fn == nil {
		return false
	}
	chosen := func(v ssa.Value) bool {
		switch v.(type) {
		case *ssa.Parameter, *ssa.Const:
			return true
		}
		return false
	}
	return slices.ContainsFunc(origin(fn).Blocks, func(b *ssa.BasicBlock) bool {
		return slices.ContainsFunc(b.Instrs, func(instr ssa.Instruction) bool {
			switch instr := instr.(type) {
			case *ssa.BinOp:
				_, constant := instr.Y.(*ssa.Const)
				return (instr.Op == token.QUO || instr.Op == token.REM) && !constant
			case *ssa.IndexAddr:
				_, literal := instr.X.(*ssa.Alloc)
				return !literal && chosen(instr.Index)
			case *ssa.Index:
				return chosen(instr.Index)
			case *ssa.Slice:
				_, literal := instr.X.(*ssa.Alloc)
				return !literal && (chosen(instr.Low) || chosen(instr.High))
			case *ssa.SliceToArrayPointer:
				return true
			}
			return false
		})
	})
}

func recovers(fn *ssa.Function) bool {
	for call := range calls(fn) {
		if b, ok := call.Value.(*ssa.Builtin); ok && b.Name() == "recover" {
			return true
		}
	}
	return namedPurpose(fn) == recovering
}

// calls yields the calls in fn.
func calls(fn *ssa.Function) iter.Seq[*ssa.CallCommon] {
	return func(yield func(*ssa.CallCommon) bool) {
		for _, b := range fn.Blocks {
			if slices.ContainsFunc(b.Instrs, func(instr ssa.Instruction) bool {
				call, ok := instr.(ssa.CallInstruction)
				return ok && !yield(call.Common())
			}) {
				return
			}
		}
	}
}

// function returns the function that v plainly is, or nil.
func function(v ssa.Value) *ssa.Function {
	switch v := v.(type) {
	case *ssa.Function:
		return origin(v)
	case *ssa.MakeClosure:
		return function(v.Fn)
	case *ssa.ChangeType:
		return function(v.X)
	case *ssa.MakeInterface:
		return function(v.X)
	}
	return nil
}

func origin(fn *ssa.Function) *ssa.Function {
	if generic := fn.Origin(); generic != nil {
		return generic
	}
	return fn
}
