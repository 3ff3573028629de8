package observe

import (
	"fmt"
	"go/token"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/engine"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/callgraph"
	"golang.org/x/tools/go/ssa"
)

// A Verdict is the outcome of comparing answers with traces.
type Verdict struct {
	Wrong []string // the answers that a run contradicts

	// These count the observations that there was an answer for.
	Complete, Incomplete int
}

func (v *Verdict) judge(complete, holds bool, format string, args ...any) {
	switch {
	case !complete:
		v.Incomplete++
	case holds:
		v.Complete++
	default:
		v.Wrong = append(v.Wrong, fmt.Sprintf(format, args...))
	}
}

// A Subject is the answers to check.
type Subject struct {
	Result *pointer.Result
	Demand *pointer.Demand // may be nil

	// Whole, if set, lists the packages of a whole program that were instrumented.
	// Their functions that have run must be in its call graph.
	Whole []*ssa.Package
}

// A checker finds the instructions that observations are about.
type checker struct {
	Subject
	*Verdict
	fset   *token.FileSet
	calls  map[line][]ssa.CallInstruction
	defers map[string][]*ssa.Defer // by file
	users  map[token.Position][]ssa.Value
	funcs  map[token.Position][]*ssa.Function
	bound  map[binding]bool
}

// A binding is a method value. In generic code, a stack trace shows it as the caller of its method.
type binding struct {
	at     line
	method string // by name, as it may be that of an interface
}

var search = pointer.Search{Budget: engine.DefaultNodes}

// Check compares the answers of a subject with a trace.
func (v *Verdict) Check(subject Subject, trace *Trace) {
	c := &checker{
		Subject: subject, Verdict: v,
		calls:  make(map[line][]ssa.CallInstruction),
		defers: make(map[string][]*ssa.Defer),
		users:  make(map[token.Position][]ssa.Value),
		bound:  make(map[binding]bool),
		funcs:  make(map[token.Position][]*ssa.Function),
	}
	var reachable []*ssa.Function
	(*engine.Result)(c.Result).Use(func(s *engine.Solution) { c.fset, reachable = s.Fset, s.Reachable() })
	for _, fn := range reachable {
		c.index(fn)
	}
	for _, seen := range trace.calls {
		c.checkCall(seen)
	}
	for _, seen := range trace.operands {
		c.checkOperand(seen)
	}
}

func (c *checker) position(pos token.Pos) token.Position { return c.fset.PositionFor(pos, false) }

func (c *checker) line(pos token.Pos) line {
	posn := c.fset.Position(pos)
	return line{posn.Filename, posn.Line}
}

func (c *checker) index(fn *ssa.Function) {
	c.funcs[c.position(fn.Pos())] = append(c.funcs[c.position(fn.Pos())], fn)
	use := func(pos token.Pos, v ssa.Value) { c.users[c.position(pos)] = append(c.users[c.position(pos)], v) }
	for node := range engine.Nodes(fn) {
		switch node := node.(type) {
		case *ssa.MakeClosure:
			if method := node.Fn.(*ssa.Function).Object(); method != nil {
				c.bound[binding{c.line(node.Pos()), method.Name()}] = true
			}
		case *ssa.TypeAssert:
			use(node.Pos(), node.X)
		case ssa.CallInstruction:
			common := node.Common()
			at := c.line(common.Pos())
			if _, builtin := common.Value.(*ssa.Builtin); builtin {
				continue
			}
			if !common.Pos().IsValid() && len(common.Args) == 1 {
				if body, ok := common.Args[0].(*ssa.MakeClosure); ok { // of a loop over a function
					at = c.line(body.Fn.Pos())
				}
			}
			if common.IsInvoke() {
				use(common.Pos(), common.Value)
			}
			if deferred, ok := node.(*ssa.Defer); ok {
				c.defers[at.file] = append(c.defers[at.file], deferred)
			}
			c.calls[at] = append(c.calls[at], node)
		}
	}
}

// sites returns the calls that a stack trace may show at a line. A deferred call
// is at the line where its function returns.
func (c *checker) sites(at line) []ssa.CallInstruction {
	sites := slices.Clone(c.calls[at])
	for _, deferred := range c.defers[at.file] {
		if syntax := deferred.Parent().Syntax(); syntax != nil && c.line(syntax.Pos()).number <= at.number && at.number <= c.line(syntax.End()).number {
			sites = append(sites, deferred)
		}
	}
	return sites
}

func (c *checker) checkCall(seen call) {
	if c.Whole != nil && c.funcs[seen.callee] == nil && c.inProgram(seen.callee) {
		c.judge(true, false, "%s: the function ran, but is not in the call graph", seen.callee)
		return
	}
	sites := c.sites(seen.from)
	if len(sites) == 0 || c.funcs[seen.callee] == nil || callsByAssembly(seen.from.file) {
		return
	}
	if method := c.funcs[seen.callee][0].Object(); method != nil && c.bound[binding{seen.from, method.Name()}] {
		return
	}
	isCallee := func(fn *ssa.Function) bool { return fn != nil && c.position(fn.Pos()) == seen.callee }
	ask := func(who string, callees func(ssa.CallInstruction) ([]pointer.Callee, bool)) {
		complete, holds := true, false
		for _, site := range sites {
			list, all := callees(site)
			if slices.ContainsFunc(list, func(callee pointer.Callee) bool { return isCallee(callee.Func) }) {
				complete, holds = all, true
				break
			}
			complete = complete && all
		}
		c.judge(complete, holds, "%s: %s lacks the callee at %s", seen.from, who, seen.callee)
	}
	ask("the solution", c.Result.Callees)
	if c.Demand != nil {
		ask("a query on demand", func(site ssa.CallInstruction) ([]pointer.Callee, bool) { return c.Demand.Callees(site, search) })
	}
	hasEdge := func(site ssa.CallInstruction) bool {
		node := c.Result.CallGraph().Nodes[site.Parent()]
		return node != nil && slices.ContainsFunc(node.Out, func(e *callgraph.Edge) bool { return e.Site == site && isCallee(e.Callee.Func) })
	}
	if c.Whole != nil && !slices.ContainsFunc(sites, hasEdge) {
		c.judge(true, false, "%s: the call graph has no edge to %s", seen.from, seen.callee)
	}
}

// inProgram reports whether a function lies in one of the instrumented packages of the program.
func (c *checker) inProgram(fn token.Position) bool {
	for _, pkg := range c.Whole {
		for scope := range pkg.Pkg.Scope().Children() {
			if c.position(scope.Pos()).Filename == fn.Filename {
				return true
			}
		}
	}
	return false
}

// callsByAssembly reports whether a file has calls that its Go source does not show.
func callsByAssembly(file string) bool {
	return strings.Contains(file, "/src/runtime/") || strings.Contains(file, "/src/reflect/")
}

func (c *checker) checkOperand(seen operand) {
	values := c.users[seen.user]
	if len(values) == 0 {
		return
	}
	complete, holds := true, false
	(*engine.Result)(c.Result).Use(func(s *engine.Solution) {
		for _, v := range values { // one in each instance of its function
			boxes, all := s.Boxes(v)
			complete = complete && all
			holds = holds || slices.ContainsFunc(boxes, func(box engine.Box) bool { return outline(box.Object.Type) == seen.outline })
		}
	})
	c.judge(complete, holds, "%s: the solution lacks the dynamic type %s", seen.user, seen.outline)
}

// outline names a type as far as reflection and the analysis agree on it:
// without type arguments, and with only the kind of most literals.
func outline(t *symtype.Type) string {
	switch t.Kind {
	case symtype.Named, symtype.Basic:
		name, _, _ := strings.Cut(t.Name, "·")
		pkg, _, _ := strings.Cut(t.Pkg, "#")
		return strings.TrimPrefix(pkg+"."+name, ".")
	case symtype.Pointer:
		return "*" + outline(t.Elem())
	case symtype.Slice:
		return "[]" + outline(t.Elem())
	}
	return kinds[t.Kind]
}

var kinds = map[symtype.Kind]string{
	symtype.Array: "array", symtype.Chan: "chan", symtype.Map: "map", symtype.Struct: "struct", symtype.Interface: "interface", symtype.Func: "func",
}
