package htmlreport

import (
	"cmp"
	"go/token"
	"regexp"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/engine"
	"github.com/aliasvet/aliasvet/internal/solve"
	"golang.org/x/tools/go/callgraph"
	"golang.org/x/tools/go/ssa"
)

// targets answers for a dynamic call in file f.
func (e *explorer) targets(f *file, calls []ssa.CallInstruction) section {
	var entries []*entry
	var unknown solve.Loc
	for _, call := range calls {
		targets, other := solve.Targets(e.CallsOf(call, e.FramesOf(call.Parent())))
		unknown = cmp.Or(unknown, other)
		for _, inst := range targets {
			name, pos := e.Name(inst), token.NoPos
			if fn := e.Function(inst); fn != nil {
				name, pos = declared(fn).String(), fn.Pos()
			}
			entries = append(entries, e.entry(shorten(name), positionOf(e.Fset, pos)))
		}
	}
	s := e.list("May call", f, maxCalls, slices.Values(entries))
	if unknown != 0 {
		s.Incomplete = "it may also call something unknown" + reason(unknown)
	} else if len(entries) == 0 {
		s.Note = "Nothing: what it calls is nil, or the call is never reached."
	}
	return s
}

// origins answers for a value in file f.
func (e *explorer) origins(f *file, values []value) []section {
	var members solve.Set
	tracked := true
	for _, v := range values {
		if fn, ok := v.Value.(*ssa.Function); ok { // a local variable that is assigned once
			only := e.entry("func "+shorten(declared(fn).String()), positionOf(e.Fset, fn.Pos()))
			return []section{e.list("Allocated at", f, maxObjects, slices.Values([]*entry{only}))}
		}
		set, ok := e.members(v)
		members.Union(set)
		tracked = tracked && ok
	}
	o := e.originOf(members)
	if o.file != f {
		o.file = f
		o.allocated = e.list("Allocated at", f, maxObjects, e.objects(o.pointees))
		o.held = e.list("Holds", f, maxObjects, e.objects(o.boxes))
	}
	s := o.allocated
	switch {
	case !tracked:
		s.Incomplete = "the analysis does not follow this value"
	case !o.complete:
		s.Incomplete = "it may also be something unknown" + reason(o.unknown)
	case len(s.Items) == 0:
		s.Note = "Nowhere: it is nil, or never reached."
	}
	if len(o.held.Items) > 0 && !slices.Equal(o.held.Items, s.Items) {
		return []section{s, o.held}
	}
	return []section{s}
}

// An origin is the set of a value, taken apart. The large sets of a program are
// few, and each belongs to thousands of expressions.
type origin struct {
	members, pointees, boxes solve.Set
	complete                 bool
	unknown                  solve.Loc

	file            *file // that the lists were last made for
	allocated, held section
}

// A setKey tells most sets apart without a pass over their members.
type setKey struct {
	first      solve.Loc
	len, words int
}

func (e *explorer) originOf(members solve.Set) *origin {
	key := setKey{len: members.Len(), words: members.Words()}
	for l := range members.All() {
		key.first = l
		break
	}
	for _, o := range e.known[key] {
		if o.members.Equal(members) {
			return o
		}
	}
	o := &origin{members: members}
	o.pointees, o.complete = e.Pointees(members)
	for l := range members.All() {
		if l.IsUnknown() {
			o.unknown = cmp.Or(o.unknown, l)
		} else if box := e.Object(l); box != nil && box.Kind == solve.Box && l == box.First {
			o.boxes.Add(l)
		}
	}
	e.known[key] = append(e.known[key], o)
	return o
}

// members returns the set of a value, and whether the solution has one.
func (e *explorer) members(v value) (members solve.Set, ok bool) {
	set, ok := e.Value(v.Value)
	if !v.isAddr {
		return set, ok
	}
	for l := range set.All() {
		if e.Object(l) != nil {
			members.Union(e.Content(l))
		} else if l.IsUnknown() {
			members.Add(l)
		}
	}
	return members, ok
}

// reason says why l is unknown, as the end of a sentence.
func reason(l solve.Loc) string {
	if !l.IsUnknown() {
		return ""
	}
	return ", as " + l.Reason().String()
}

// function returns the answer for the reachable function declared at pos.
func (e *explorer) function(pos token.Pos) int {
	if answer, ok := e.declared[pos]; ok {
		return answer
	}
	nodes := e.funcs[pos]
	slices.SortFunc(nodes, func(a, b *callgraph.Node) int { return a.ID - b.ID })
	f, _ := e.locate(pos)
	subject := e.files.item(shorten(declared(nodes[0].Func).String()), positionOf(e.Fset, pos))
	mod, use := e.effects(f, nodes)
	e.declared[pos] = e.addAnswer(subject, e.callers(f, nodes), mod, use)
	return e.declared[pos]
}

func (e *explorer) callers(f *file, nodes []*callgraph.Node) section {
	var entries []*entry
	rooted := false
	for _, node := range nodes {
		rooted = rooted || slices.ContainsFunc(e.FramesOf(node.Func), (*solve.Frame).Rooted)
		for _, edge := range node.In {
			if edge.Caller == e.CallGraph().Root {
				rooted = true
				continue
			}
			text := shorten(declared(edge.Caller.Func).String())
			if kind := engine.KindOf(edge); kind != engine.Static {
				text += " (" + string(kind) + ")"
			}
			entries = append(entries, e.entry(text, positionOf(e.Fset, cmp.Or(edge.Pos(), edge.Caller.Func.Pos()))))
		}
	}
	s := e.list("Called by", f, maxCalls, slices.Values(entries))
	if fn := nodes[0].Func; fn.Pkg != nil && engine.IsMain(fn.Pkg) && fn.Pkg.Func("main") == fn {
		s.Note = "The program starts here."
	} else if rooted {
		s.Incomplete = "reflection or code outside the analysis may call it"
	}
	return s
}

// declared returns the function of which fn is an instance, or else fn.
func declared(fn *ssa.Function) *ssa.Function { return cmp.Or(fn.Origin(), fn) }

// shorten cuts each import path in a description down to its last element, major versions aside.
func shorten(text string) string {
	if !strings.Contains(text, "/") {
		return text
	}
	return directories.ReplaceAllString(majorVersion.ReplaceAllString(text, "."), "")
}

var (
	directories  = regexp.MustCompile(`\w[\w.~-]*/`)
	majorVersion = regexp.MustCompile(`/v\d+\.`)
)
