// Package channels finds closes of channels that nothing orders with a send, or
// with another close, in another goroutine or method.
//
// It does not enumerate interleavings. Points-to proposes the pairs of operations
// that may share a channel. Each operation is traced back through the call graph
// to the go statements and entry points that lead to it, and each such occurrence
// gets its surroundings: what may be awaited, signalled, tested, written and locked
// before and after it. A pair is a fault if those hold nothing that could order
// the two or pick one of them.
//
// The evidence is an absence, so the surroundings take in what happens on any
// path, which the path engine does not promise. Whatever might protect a pair
// counts, whether or not it is used correctly.
package channels

import (
	"cmp"
	"go/token"
	"go/types"
	"maps"
	"reflect"
	"slices"

	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/passes/pointsto"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// Analyzer tells importers which channels a package's goroutines send on. Its result is a [*Result].
var Analyzer = &analysis.Analyzer{
	Name:       "channels",
	Doc:        "summarize which channels goroutines send on",
	Run:        run,
	Requires:   []*analysis.Analyzer{pointsto.Analyzer},
	ResultType: reflect.TypeFor[*Result](),
	FactTypes:  []analysis.Fact{new(fact)},
}

// A Result is the analysis of one package.
type Result struct{ program *program }

// A Kind is a way for two operations on a channel to conflict.
type Kind uint8

const (
	LateSend    Kind = iota // a send may come after the close
	SecondClose             // so may another close
	LeftClosed              // the channel stays in a field that is taken to be open unless it is nil
)

// A Conflict is a close of a channel, and an operation that panics if it comes later.
type Conflict struct {
	Kind
	Close, Other Occurrence
}

// An Occurrence is an operation, and how it comes to run.
type Occurrence struct {
	Pos    token.Pos // of the arrow of a send, or the parenthesis of a call
	IsSend bool
	Sender *Sender       // if it is a call after which another package sends
	Start  token.Pos     // of the go statement or call that starts its goroutine, if any
	Timer  bool          // that call sets a timer
	Entry  *ssa.Function // the outermost function of that goroutine
}

// A program is the package being checked.
type program struct {
	*pointsto.Result
	graph
	anyOrder bool
	spent    map[token.Pos]bool

	senders  map[string][]Sender // of other packages, by the function that is given the channel
	stoppers map[string]bool     // the functions that can stop another package's sender

	bindings    map[*ssa.FreeVar]ssa.Value
	assigned    map[*ssa.Alloc][]ssa.Value
	initialized map[*ssa.Alloc]bool
	cleared     map[*types.Var]bool // the fields that are set to nil
	groups      places              // the wait groups and conditions
	references  places              // those of them that are not maps

	places     []place // by number
	numbers    map[place]int32
	direct     map[ssa.Instruction]*effects
	summaries  map[*ssa.Function]*effects
	signallers map[int32][]ssa.Instruction

	ways    map[ssa.Instruction][]way
	counted map[ssa.CallInstruction][]edge
	frames  map[ssa.Instruction]*frame

	handedOut map[string]bool // by type name; made on first use
}

func run(pass *analysis.Pass) (any, error) {
	p := &program{
		Result:   pass.ResultOf[pointsto.Analyzer].(*pointsto.Result),
		senders:  map[string][]Sender{},
		stoppers: map[string]bool{},
		numbers:  map[place]int32{},
		ways:     map[ssa.Instruction][]way{},
		counted:  map[ssa.CallInstruction][]edge{},
		frames:   map[ssa.Instruction]*frame{},
	}
	p.importSenders(pass)
	if p.Own && pass.Pkg.Name() != "main" {
		contain.Do("package "+pass.Pkg.Path(), func() { p.exportSenders(pass) })
	}
	return &Result{p}, nil
}

// Options say which conflicts to look for.
type Options struct {
	Settled  map[token.Pos]bool // the parentheses of the closes to leave out
	AnyOrder bool               // callers may call exported methods in any order, and again
}

// Conflicts returns those of the package, with each operation in at most one, and
// the closes that are over the budget. It may not be called concurrently.
func (r *Result) Conflicts(opts Options) (conflicts []Conflict, spent []token.Pos) {
	p := r.program
	p.anyOrder, p.spent = opts.AnyOrder, map[token.Pos]bool{}
	closes, sends := p.operations()
	if closes = slices.DeleteFunc(closes, func(op operation) bool { return opts.Settled[op.pos] }); len(closes) > 0 {
		contain.Do("package "+p.Pkg.Pkg.Path(), func() {
			p.prepare()
			conflicts = p.conflicts(closes, sends)
		})
	}
	return conflicts, slices.Sorted(maps.Keys(p.spent))
}

// prepare does the work that is in step with the whole package, which most packages are spared.
func (p *program) prepare() {
	if p.summaries == nil {
		p.indexVariables()
		p.indexFields()
		p.buildGraph()
		p.summarize()
	}
}

func (p *program) operations() (closes, sends []operation) {
	for _, fn := range p.Funcs {
		for instr := range gotypes.Instructions(fn) {
			switch instr := instr.(type) {
			case *ssa.Send:
				sends = append(sends, operation{instr: instr, channel: instr.Chan, pos: instr.Pos()})
			case *ssa.Select:
				for _, c := range instr.States {
					if c.Dir == types.SendOnly {
						sends = append(sends, operation{instr: instr, channel: c.Chan, pos: c.Pos})
					}
				}
			case ssa.CallInstruction:
				if builtin(instr) == "close" {
					closes = append(closes, operation{instr: instr, channel: instr.Common().Args[0], pos: instr.Common().Pos()})
				} else if call, ok := instr.(*ssa.Call); ok {
					sends = append(sends, p.foreignSends(call)...)
				}
			}
		}
	}
	return closes, sends
}

// maxPartners bounds the occurrences that one occurrence of a close is compared with.
const maxPartners = 400

func (p *program) conflicts(closes, sends []operation) (conflicts []Conflict) {
	byChannel := map[int32][]*occurrence{}
	var closers []*occurrence
	for i, op := range slices.Concat(closes, sends) {
		for _, o := range p.occurrences(op) {
			if o.isClose = i < len(closes); o.isClose {
				closers = append(closers, o)
			}
			for n := range p.channelsOf(o).All() {
				byChannel[n] = append(byChannel[n], o)
			}
		}
	}
	reported := map[token.Pos]bool{}
	for _, kind := range []Kind{LeftClosed, LateSend, SecondClose} {
		for _, closer := range closers {
			var partners []*occurrence
			for n := range p.channelsOf(closer).All() {
				partners = append(partners, byChannel[n][:min(len(byChannel[n]), maxPartners-len(partners))]...)
			}
			for _, other := range partners {
				if !reported[closer.pos] && !reported[other.pos] && p.conflict(kind, closer, other) {
					reported[closer.pos], reported[other.pos] = true, true
					conflicts = append(conflicts, Conflict{kind, p.describe(closer), p.describe(other)})
				}
			}
		}
	}
	slices.SortFunc(conflicts, func(a, b Conflict) int { return cmp.Compare(a.Close.Pos, b.Close.Pos) })
	return conflicts
}

func (p *program) conflict(kind Kind, closer, other *occurrence) bool {
	switch kind {
	case LateSend:
		return !other.isClose && p.sendsLate(other, closer)
	case SecondClose:
		return other.isClose && closer.pos <= other.pos && p.closesTwice(closer, other)
	}
	return p.leavesClosed(closer, other)
}

func (p *program) describe(o *occurrence) Occurrence {
	d := Occurrence{Pos: o.pos, IsSend: !o.isClose, Sender: o.sender, Entry: o.frames[o.thread()-1].Parent()}
	if start := o.start(); start.site != nil {
		d.Start, d.Timer = start.site.Pos(), start.mode == times
	}
	return d
}

// failureArm returns the block in which branch goes on if an error is not nil, or nil.
func failureArm(branch *ssa.If) *ssa.BasicBlock {
	switch paths.FailureOf(branch.Cond) {
	case paths.Yes:
		return branch.Block().Succs[0]
	case paths.No:
		return branch.Block().Succs[1]
	}
	return nil
}
