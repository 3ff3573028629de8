package engine

import (
	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/demand"
	"github.com/aliasvet/aliasvet/internal/lower"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/ssa"
)

// A skimmed is a whole SSA program whose functions are lowered only when a query
// gets to them. The index learns of them from a quick look at their instructions.
type skimmed struct {
	*program
	index *demand.Index
	in    *demand.Func // being described
}

// indexProgram indexes a built program, with the entry points of [Analyze].
func indexProgram(roots []*ssa.Package) (*demand.Index, *lower.Lowerer) {
	s := &skimmed{program: link(roots[0].Prog)}
	config := s.config(roots, nil)
	s.index = demand.NewIndex(demand.Config{Linker: config.Linker, Sealed: config.Sealed, Open: config.Open, Whole: config.Whole, Source: s})
	s.enter(indexing{s.index}, roots)
	s.index.Build()
	return s.index, s.Lowerer
}

// Skims implements [demand.Source].
func (s *skimmed) Skims(symbol string, typeArgs []*symtype.Type) bool {
	fn := s.Lookup(model.Base(symbol), typeArgs)
	if fn == nil || len(fn.Blocks) == 0 || lower.IsWrapper(fn) || lower.IsGeneric(fn) {
		return false
	}
	return !model.Adapts(symbol) && s.model(symbol) == nil
}

// Describe implements [demand.Source].
func (s *skimmed) Describe(in *demand.Func) {
	s.in = in
	switch fn := s.Lookup(model.Base(in.Name), in.TypeArgs); {
	case fn == nil:
	case !in.Linked():
		s.Skim(fn, s)
	case in.Body().Origin == constraint.Modeled:
		s.SkimModel(fn, sharing{s})
	default:
		s.Skim(fn, sharing{s})
	}
}

// The remaining methods implement [lower.Mentions].

func (s *skimmed) Call(name string, typeArgs []*symtype.Type) {
	s.index.AddCall(s.in, s.index.Func(name, typeArgs))
}

func (s *skimmed) Box(instr *ssa.MakeInterface) {
	t := s.Converter().Type(instr.X.Type())
	s.expand(t, instr.X.Type())
	s.index.AddBox(s.in, t, s.Converter().Type(instr.Type()))
}

func (s *skimmed) Assert(t *symtype.Type) { s.index.AddAssert(s.in, t) }

func (s *skimmed) Closure(name string, typeArgs []*symtype.Type) {
	s.index.AddClosure(s.in, s.index.Func(name, typeArgs))
}

func (s *skimmed) Global(name string, t *symtype.Type) { s.index.AddGlobal(s.in, name, t) }

func (s *skimmed) Invoke(iface *symtype.Type, id symtype.ID) { s.index.AddInvoke(s.in, iface, id) }

func (s *skimmed) Field(t *symtype.Type, i int, access constraint.Access) {
	s.index.AddField(s.in, t, i, access)
}

func (s *skimmed) Share(t *symtype.Type) { s.index.Share(t.Subst(s.in.TypeArgs)) }

func (s *skimmed) Expose(t *symtype.Type, reach constraint.Reach) { s.index.AddExpose(t, reach) }

func (s *skimmed) Unseen(fn *ssa.Function) bool { return len(fn.Blocks) == 0 && s.targets[fn] == nil }

// sharing passes on only the types. The index reads the rest from the constraints.
type sharing struct{ *skimmed }

func (sharing) Call(string, []*symtype.Type)                {}
func (sharing) Closure(string, []*symtype.Type)             {}
func (sharing) Global(string, *symtype.Type)                {}
func (sharing) Field(*symtype.Type, int, constraint.Access) {}
func (sharing) Invoke(*symtype.Type, symtype.ID)            {}
func (sharing) Box(*ssa.MakeInterface)                      {}
func (sharing) Assert(*symtype.Type)                        {}
func (sharing) Expose(*symtype.Type, constraint.Reach)      {}
