package effect

import (
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/contain"
	"golang.org/x/tools/go/ssa"
)

// maxRounds bounds how often a recursive function is analyzed.
const maxRounds = 16

// Imports supplies the summaries of other packages. Its methods return nil for
// a function that may do anything.
type Imports interface {
	// Func returns the summary of a function that is not an instance.
	Func(*types.Func) *Summary

	// Named returns the summary of the function with the given full name.
	Named(string) *Summary
}

type noImports struct{}

func (noImports) Func(*types.Func) *Summary { return nil }
func (noImports) Named(string) *Summary     { return nil }

// A Target is a function that a dynamic call may reach.
type Target struct {
	Name string
	Func *ssa.Function // or nil
}

// A Config says what an [Inferrer] knows besides function bodies.
type Config struct {
	Imports Imports

	// Unanalyzed, if set, reports whether Imports knows nothing of a function's
	// package. What is written down about the standard library then applies.
	Unanalyzed func(*types.Func) bool

	// Library says that the code is not the user's own.
	Library bool

	// Thorough makes summaries say what is read, and describe the functions
	// that have effects too. Otherwise those are opaque, which is much cheaper.
	Thorough bool

	// Promises holds the package's functions and interface methods that are
	// promised to be pure. A promise is believed where there is no body.
	Promises map[*types.Func]bool

	// Variant reports whether other builds may have another body for fn.
	Variant func(fn *ssa.Function) bool

	// Resolve, if set, returns all the targets of a call, or none if unsure.
	Resolve func(ssa.CallInstruction) []Target
}

// An Inferrer computes summaries on demand. It is not safe for concurrent use.
type Inferrer struct {
	Config
	base       *Inferrer // has the summaries that Resolve would not improve
	states     map[*ssa.Function]*state
	structs    map[*types.Struct]bool
	onceValues map[*ssa.Package][]ssa.Value
	open       []*state // those that may still change
	queue      []*state // those whose callees did
}

type state struct {
	fn      *ssa.Function
	summary *Summary
	frame   *frame
	callers []*state
	rounds  int
	running bool
	cyclic  bool // its summary was used before it was complete
}

// New returns an Inferrer for the functions of one package.
func New(config Config) *Inferrer {
	if config.Imports == nil {
		config.Imports = noImports{}
	}
	if config.Variant == nil {
		config.Variant = func(*ssa.Function) bool { return false }
	}
	return &Inferrer{
		Config:     config,
		states:     make(map[*ssa.Function]*state),
		structs:    make(map[*types.Struct]bool),
		onceValues: make(map[*ssa.Package][]ssa.Value),
	}
}

// Resolving returns an Inferrer like in that asks resolve about dynamic calls.
func (in *Inferrer) Resolving(resolve func(ssa.CallInstruction) []Target) *Inferrer {
	refined := New(in.Config)
	refined.base, refined.Resolve = in, resolve
	return refined
}

// Of returns the summary of fn.
func (in *Inferrer) Of(fn *ssa.Function) *Summary {
	st := in.state(fn)
	for i := 0; i < len(in.queue); i++ {
		st := in.queue[i]
		in.queue[i] = nil
		in.analyze(st)
	}
	for _, st := range in.open {
		st.frame, st.callers, st.cyclic = nil, nil, false
	}
	in.open, in.queue = in.open[:0], in.queue[:0]
	return st.summary
}

// OfImported returns the summary of a function of another package.
func (in *Inferrer) OfImported(fn *types.Func) *Summary {
	if s := in.Imports.Func(fn); s != nil {
		return s
	}
	return unseen(qualified(fn))
}

// OfTarget returns the summary of a target of a dynamic call.
func (in *Inferrer) OfTarget(t Target) *Summary {
	if t.Func != nil && t.Func.Blocks != nil {
		return in.Of(t.Func)
	}
	if s := in.Imports.Named(t.Name); s != nil {
		return s
	}
	return unseen(t.Name)
}

// callee returns the summary of a function that f calls, and whether it is settled.
func (in *Inferrer) callee(f *frame, fn *ssa.Function) (*Summary, bool) {
	caller := in.states[f.fn]
	if caller == nil || caller.frame != f {
		return in.Of(fn), true
	}
	st := in.state(fn)
	if st.running {
		st.cyclic = true
	}
	if st.cyclic {
		caller.cyclic = true
		if !slices.Contains(st.callers, caller) {
			st.callers = append(st.callers, caller)
		}
	}
	return st.summary, !st.cyclic
}

func (in *Inferrer) target(f *frame, t Target) (*Summary, bool) {
	if t.Func != nil && t.Func.Blocks != nil {
		return in.callee(f, t.Func)
	}
	return in.OfTarget(Target{Name: t.Name}), true
}

// Promised reports whether an interface method is promised to be pure.
func (in *Inferrer) Promised(method *types.Func) bool {
	if method = method.Origin(); in.Promises[method] || method.Pkg() == nil {
		return in.Promises[method]
	}
	s := in.Imports.Func(method)
	return s != nil && s.Traits&Promised != 0
}

func (in *Inferrer) state(fn *ssa.Function) *state {
	if generic := fn.Origin(); generic != nil {
		fn = generic
	}
	if st := in.states[fn]; st != nil {
		return st
	}
	st := &state{fn: fn}
	in.states[fn] = st
	if in.base != nil {
		if st.summary = in.base.Of(fn); !st.summary.Undecided() {
			return st
		}
	}
	if obj, ok := fn.Object().(*types.Func); ok && fn.Blocks == nil && fn.Syntax() == nil {
		st.summary = in.imported(fn, obj)
		return st
	}
	st.summary = &Summary{Name: shortName(fn), Params: arity(fn.Signature), Traits: Reading}
	mark := len(in.open)
	in.open = append(in.open, st)
	in.analyze(st)
	if !st.cyclic && len(in.open) == mark+1 {
		st.frame, in.open = nil, in.open[:mark]
	}
	return st
}

// analyze brings a summary up to date with those of its callees.
func (in *Inferrer) analyze(st *state) {
	if st.summary.Opaque {
		return
	}
	old := st.summary
	st.running = true
	st.rounds++
	if !contain.Do(st.fn.Name(), func() { st.summary = in.summarize(st) }) {
		st.summary = unseen(old.Name)
	}
	st.running = false
	if st.summary != old {
		for _, caller := range st.callers {
			if !slices.Contains(in.queue, caller) {
				in.queue = append(in.queue, caller)
			}
		}
	}
}

// summarize returns a new summary, or the old one if nothing has changed.
func (in *Inferrer) summarize(st *state) *Summary {
	first := st.frame == nil
	if first {
		st.frame = newFrame(in, st.fn, in.Thorough)
	}
	f := st.frame
	switch model := modelOf(st.fn); {
	case model != nil:
		model(f)
	case st.fn.Blocks == nil:
		f.bodiless()
	case st.rounds > maxRounds:
		f.work = f.budget + 1
	case first && !f.thorough && f.plainEffect():
	default:
		if grew := f.solve(); !grew && !first {
			return st.summary
		}
	}
	if first {
		f.classify()
	}
	return f.summary()
}

func (f *frame) bodiless() {
	args := make([]value, len(f.params)-1)
	for i := range args {
		args[i] = f.arg(i)
	}
	if obj, _ := f.fn.Object().(*types.Func); f.in.Promises[obj] {
		f.result = f.trust(args)
	} else {
		f.result = f.unknown(&Cause{What: "has no body in Go"}, args)
	}
}

// plainEffect looks for an effect that shows without following any pointer.
// Most functions have one, and need no more work.
func (f *frame) plainEffect() bool {
	for _, b := range f.fn.Blocks {
		if f.sanityCheck(b) {
			continue
		}
		for _, instr := range b.Instrs {
			call, ok := instr.(ssa.CallInstruction)
			if !ok {
				continue
			}
			if fn, ok := call.Common().Value.(*ssa.Function); ok && !f.fillsCache(call.Common()) {
				if s, _ := f.in.callee(f, fn); s.Effect != nil && !s.Effect.Dynamic {
					f.instr = instr
					f.apply(s, true, nil)
					return true
				}
			}
		}
	}
	return false
}
