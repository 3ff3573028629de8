package solve

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/model"
)

// Selective is the default policy: object-sensitive with heap context, where that pays.
//
// A method or closure is analyzed once for each receiver. Go has no constructors
// and much code without receivers, so a factory or a small function is analyzed
// once for each call, and any other function in its caller's context. A function
// that has used up its allowance takes its remaining calls without context, and
// the allowance shrinks as contexts are handed out. Sets grow with the objects that
// contexts multiply, so without that a large program would pay many times over.
type Selective struct {
	Depth     int // elements in a context
	Allowance int // ops that one function may have over all its contexts
	Total     int // ops in extra contexts after which the allowance shrinks to a quarter, and so on

	// Models keeps the calls of a modeled function apart when its allowance is used
	// up. Otherwise all the pools or context values of a large program become one.
	Models bool
}

// Default is the policy that the checks use.
var Default = Selective{Depth: 4, Allowance: 1200, Total: 3000, Models: true}

// A class is how Selective treats a function.
type class uint8

const (
	unclassified class = iota
	plain              // nothing flows through it that a context could keep apart
	inheriting
	perCall
)

const (
	smallFunc = 60 // ops

	// Containers and wrappers in dependencies serve the whole program.
	summaryFactor = 8
)

func classify(inst *Instance) class {
	if inst.class != unclassified {
		return inst.class
	}
	fn := inst.Func
	tracked := func(v constraint.Var) bool { return v != 0 }
	returns := slices.ContainsFunc(fn.Results, tracked)
	switch {
	case !returns && len(fn.Free) == 0 && !slices.ContainsFunc(fn.Params, tracked), !movesValues(fn):
		inst.class = plain
	case fn.Origin == constraint.Derived:
		inst.class = inheriting
	case len(fn.Ops) <= smallFunc || returns:
		inst.class = perCall
	default:
		inst.class = inheriting
	}
	return inst.class
}

// movesValues reports whether fn does more than read, print and let escape.
func movesValues(fn *constraint.Func) bool {
	for i := range fn.Ops {
		switch op := &fn.Ops[i]; op.Kind {
		case constraint.Nil, constraint.Unknown, constraint.Const, constraint.Escape, constraint.Field, constraint.Load:
			if op.Src != 0 && op.Dst != 0 && slices.Contains(fn.Results, op.Dst) {
				return true
			}
		case constraint.Invoke:
			if !model.IsDerived(op.Name) || len(op.Args) > 0 {
				return true
			}
		default:
			return true
		}
	}
	return false
}

func (p Selective) spent(inst *Instance) bool {
	allowance := p.Allowance
	for over := inst.contexts.cloned; over > p.Total && allowance > 0; over -= p.Total {
		allowance /= 4
	}
	if inst.Func.Origin != constraint.Lowered {
		allowance *= summaryFactor
	}
	return (len(inst.Frames)+1)*max(len(inst.Func.Ops), 8) > allowance
}

func (p Selective) ByReceiver(callee *Instance) bool {
	return classify(callee) != plain && !p.spent(callee)
}

func (p Selective) Context(cs *Contexts, req Request) *Context {
	var context *Context
	switch call := (Element{Op: req.Op}); {
	case classify(req.Callee) == plain:
	case req.Element != Element{}:
		if req.Receiver != nil && !req.Receiver.Context.Has(req.Element) {
			context = req.Receiver.Context
		}
		context = cs.Push(req.Element, context, p.Depth)
	case req.Op != nil && classify(req.Callee) == perCall && !req.Caller().Has(call):
		context = cs.Push(call, req.Caller(), p.Depth)
	default:
		context = req.Caller()
	}
	if req.Callee.byContext[context] == nil && p.spent(req.Callee) {
		if p.Models && req.Callee.Func.Origin == constraint.Modeled && req.Callee.class != plain && req.Op != nil {
			return cs.Push(Element{Op: req.Op}, nil, 1)
		}
		return nil
	}
	return context
}

func (p Selective) Heap(_ *Contexts, site Site) *Context { return site.Frame.Context }
