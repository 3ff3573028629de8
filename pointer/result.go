package pointer

import (
	"cmp"
	"go/token"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/engine"
	"github.com/aliasvet/aliasvet/internal/lower"
	"github.com/aliasvet/aliasvet/internal/solve"
	"golang.org/x/tools/go/ssa"
)

// A Result is the solution of a pointer analysis. It is safe for concurrent use.
// Its answers for a function that no entry point reaches, or of another
// program, are incomplete.
type Result engine.Result

// use calls f with the solution, if there is one.
func (r *Result) use(f func(*engine.Solution)) {
	if r != nil { // unlike that of the zero Object
		(*engine.Result)(r).Use(f)
	}
}

// A Set is what a value may point to, over all the contexts of its function.
type Set struct {
	// Objects lists the known targets in a deterministic order. An interface
	// value points to what the pointer inside it points to.
	Objects []Object

	// Complete reports whether Objects is all there is. Otherwise the value may
	// also point to any object that escapes, or to one made by unseen code.
	Complete bool
}

// An Object stands for the variables made at one place in one context, or for
// a field or the elements of them. Objects of one Result can be compared with ==,
// and so can those of one [Demand]. The zero Object stands for nothing.
type Object struct {
	result *Result
	loc    solve.Loc
	found  *engine.Found // instead, if a query on demand found it
}

// Value returns the instruction, global or function that makes o, or nil if that
// lies in a package whose syntax the analysis did not see.
func (o Object) Value() (v ssa.Value) {
	if o.found != nil {
		return o.found.Maker
	}
	o.result.use(func(s *engine.Solution) { v = s.Maker(o.loc) })
	return v
}

// Position returns where o is made. In the result of the pointsto pass, an
// object of another package has a line and the base name of a file.
func (o Object) Position() (posn token.Position) {
	if o.found != nil {
		return o.found.Position
	}
	o.result.use(func(s *engine.Solution) { posn = s.Position(o.loc) })
	return posn
}

// Path returns the way from the whole variable to o, such as ".conn" or "[*].key".
func (o Object) Path() (path string) {
	if o.found != nil {
		return o.found.Path
	}
	o.result.use(func(s *engine.Solution) { path = s.Path(o.loc) })
	return path
}

// Type returns the type of the variable or function that o stands for. The object
// of a slice or channel has the type of its elements or of their array, and that
// of a map the type of the map.
func (o Object) Type() (t Type) {
	if o.found != nil {
		return Type{o.found.TypeName, o.found.Type}
	}
	o.result.use(func(s *engine.Solution) { t = Type{s.TypeOf(o.loc).String(), s.TypeOf(o.loc).Source()} })
	return t
}

// PointsTo returns what the value in o may point to, as a load from o would. It is
// incomplete for a struct or map, whose [Object.Fields] have the answers, and for an
// object that a [Demand] has found.
func (o Object) PointsTo() (set Set) {
	o.result.use(func(s *engine.Solution) { set = o.result.set(s.PointeesIn(o.loc)) })
	return set
}

// Fields returns the fields of a struct in their order, or the keys and the elements
// of a map. It is empty for any other object, and for one that a [Demand] has found.
func (o Object) Fields() (fields []Object) {
	o.result.use(func(s *engine.Solution) {
		for _, l := range s.Fields(o.loc) {
			fields = append(fields, Object{result: o.result, loc: l})
		}
	})
	return fields
}

// String describes o, as in "variable main.config" or ".conn of new main.Server".
func (o Object) String() (text string) {
	if o.found != nil {
		return o.found.Text
	}
	o.result.use(func(s *engine.Solution) { text = s.Describe(o.loc) })
	return text
}

// Escapes reports whether a value with an incomplete [Set] may point to o.
func (o Object) Escapes() (escapes bool) {
	if o.found != nil {
		return true // a query that is out of budget may have missed any object
	}
	o.result.use(func(s *engine.Solution) { escapes = s.Escapes(o.loc) })
	return escapes
}

// A Callee is a function that a call may reach.
type Callee struct {
	// Name is the full name of the declared function, such as "(*os.File).Close"
	// or "main.run$1": without type parameters or arguments, and never a wrapper.
	Name string

	// Func is the function, or nil if the SSA program does not hold it.
	Func *ssa.Function
}

// set returns the public form of locations.
func (r *Result) set(locs solve.Set, complete bool) Set {
	set := Set{Complete: complete}
	for l := range locs.All() {
		set.Objects = append(set.Objects, Object{result: r, loc: l})
	}
	return set
}

// PointsTo returns what v may point to.
func (r *Result) PointsTo(v ssa.Value) (set Set) {
	if d := r.fallback(); d != nil {
		return d.PointsTo(v, fallbackSearch)
	}
	r.use(func(s *engine.Solution) { set = r.set(s.PointeesOf(v)) })
	return set
}

// MayAlias reports whether a and b may point to the same object.
func (r *Result) MayAlias(a, b ssa.Value) bool {
	if d := r.fallback(); d != nil {
		return d.MayAlias(a, b, fallbackSearch)
	}
	may := true
	r.use(func(s *engine.Solution) { may = s.MayAlias(a, b) })
	return may
}

// Callees returns the known targets of call, sorted by name, and whether those are all.
func (r *Result) Callees(call ssa.CallInstruction) (callees []Callee, complete bool) {
	if callees := staticCallee(call); callees != nil {
		return callees, true
	}
	if d := r.fallback(); d != nil {
		return d.Callees(call, fallbackSearch)
	}
	r.use(func(s *engine.Solution) {
		calls := s.CallsOf(call, s.FramesOf(call.Parent()))
		targets, unknown := solve.Targets(calls)
		for _, inst := range targets {
			callees = append(callees, Callee{Name: plainName(s.Name(inst)), Func: s.Function(inst)})
		}
		complete = len(calls) > 0 && unknown == 0
	})
	return sortCallees(callees), complete
}

// staticCallee returns the target of a call that needs no analysis, or nil.
func staticCallee(call ssa.CallInstruction) []Callee {
	if fn := call.Common().StaticCallee(); fn != nil && !lower.IsWrapper(fn) {
		return []Callee{{Name: plainName(fn.String()), Func: fn}}
	}
	return nil
}

func sortCallees(callees []Callee) []Callee {
	slices.SortStableFunc(callees, func(a, b Callee) int { return cmp.Compare(a.Name, b.Name) })
	return slices.Compact(callees)
}

// plainName removes the bracketed lists of types from the name of a function.
func plainName(name string) string {
	depth := 0
	return strings.Map(func(r rune) rune {
		switch {
		case r == '[':
			depth++
		case r == ']':
			depth--
		case depth == 0:
			return r
		}
		return -1
	}, name)
}
