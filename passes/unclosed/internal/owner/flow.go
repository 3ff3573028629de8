package owner

import (
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/ssa"
)

// A node is a place where a value can be. One of its fields is set.
type node struct {
	value  ssa.Value
	slot   *types.Var
	object pointer.Object // a container or a variable
}

// A way says which flows to follow.
type way uint8

const (
	anyWay   way = iota // all, and a value that cannot be followed counts as closed
	directly            // only into callees, elements and local variables
)

type query struct {
	node
	way
}

// A step gathers where one node's value goes next.
type step struct {
	*Graph
	way
	next   []node
	closes bool
}

func (s *step) flow(v ssa.Value) {
	if v != nil && s.CanHold(v.Type()) {
		s.next = append(s.next, node{value: v})
	}
}

// escape notes that the value goes where it cannot be followed.
func (s *step) escape() { s.closes = s.closes || s.way == anyWay }

// reachesClose reports whether what is at n may be closed.
func (g *Graph) reachesClose(n node, w way) bool {
	seen := map[node]bool{}
	var visit func(node) bool
	visit = func(n node) bool {
		if known, ok := g.closable[query{n, w}]; ok || seen[n] {
			return known
		}
		seen[n] = true
		s := step{Graph: g, way: w}
		if s.leave(n); !s.closes && !slices.ContainsFunc(s.next, visit) {
			return false // unless a node that is under way finds a close
		}
		g.closable[query{n, w}] = true
		return true
	}
	if visit(n) {
		return true
	}
	for n := range seen {
		g.closable[query{n, w}] = false
	}
	return false
}

func (s *step) leave(n node) {
	switch {
	case n.value != nil:
		for _, instr := range s.referrers(n.value) {
			s.use(instr, n.value)
		}
	case n.slot != nil:
		if s.isVisible(n.slot) || n.slot.Embedded() {
			s.escape()
		}
		for _, v := range s.mentions(n.slot) {
			s.next = append(s.next, node{value: v})
		}
	default:
		for _, v := range s.aliases()[n.object] {
			s.flow(v)
		}
	}
}

// mentions returns the addresses and values by which the package reads and writes a slot.
func (g *Graph) mentions(slot *types.Var) []ssa.Value {
	if !slot.IsField() {
		if global := g.Funcs[0].Pkg.Var(slot.Name()); global != nil && global.Object() == slot {
			return []ssa.Value{global}
		}
	}
	return g.index().selections[slot]
}

// use follows v, or what it holds, through instr.
func (s *step) use(instr ssa.Instruction, v ssa.Value) {
	switch instr := instr.(type) {
	case *ssa.Phi, *ssa.ChangeType, *ssa.ChangeInterface, *ssa.MakeInterface, *ssa.TypeAssert, *ssa.Slice,
		*ssa.Next, *ssa.Extract, *ssa.Index, *ssa.IndexAddr, *ssa.UnOp:
		s.flow(instr.(ssa.Value))
	case *ssa.Range: // an iterator has no type that could hold anything
		s.next = append(s.next, node{value: instr})
	case *ssa.Lookup:
		if instr.X == v {
			s.flow(instr)
		}
	case *ssa.FieldAddr, *ssa.Field:
		// To close a part may be all that it takes.
		if part := instr.(ssa.Value); s.way == anyWay || slotOf(part) != nil && slotOf(part).Embedded() {
			s.flow(part)
		}
	case *ssa.Store:
		if instr.Val == v {
			s.store(instr.Addr)
		}
	case *ssa.MapUpdate:
		if instr.Map != v {
			s.put(instr.Map)
		}
	case *ssa.Send:
		if instr.X == v {
			s.put(instr.Chan)
		}
	case *ssa.Select:
		s.choose(instr, v)
	case *ssa.MakeClosure:
		for i, binding := range instr.Bindings {
			if binding == v {
				s.flow(instr.Fn.(*ssa.Function).FreeVars[i])
			}
		}
	case *ssa.Return:
		s.result(instr, slices.Index(instr.Results, v))
	case ssa.CallInstruction:
		s.call(instr, v)
	case *ssa.BinOp, *ssa.If, *ssa.DebugRef:
	default:
		s.escape()
	}
}

// choose follows v through the cases of a select statement.
func (s *step) choose(sel *ssa.Select, v ssa.Value) {
	received := 2 // the index of the next received value among its results
	for _, c := range sel.States {
		switch {
		case c.Send == v:
			s.put(c.Chan)
		case c.Send == nil:
			if c.Chan == v {
				s.flowAll(component(sel, received))
			}
			received++
		}
	}
}

func (s *step) flowAll(values []ssa.Value) {
	for _, v := range values {
		s.flow(v)
	}
}

func (s *step) store(addr ssa.Value) {
	if elem, ok := addr.(*ssa.IndexAddr); ok {
		addr = elem.X
	}
	if slot := slotOf(addr); slot != nil {
		if s.way == anyWay {
			s.next = append(s.next, node{slot: slot})
		}
	} else if _, isLocal := addr.(*ssa.Alloc); isLocal {
		s.flow(addr)
	} else {
		s.put(addr)
	}
}

// put follows a value into a container. If the package makes all that the
// container may be, any way out of the package starts at one of their aliases.
func (s *step) put(container ssa.Value) {
	if s.way == directly {
		return
	}
	set := s.points.PointsTo(container)
	if !set.Complete || len(set.Objects) == 0 || !isContainer(container.Type()) {
		s.escape()
		return
	}
	for _, o := range set.Objects {
		if maker := o.Value(); maker == nil || maker.Parent() == nil || slotOf(maker) != nil {
			s.escape()
		}
		s.next = append(s.next, node{object: o})
	}
}

func (s *step) result(ret *ssa.Return, i int) {
	fn := ret.Parent()
	if s.way == directly {
		return
	}
	if s.IsExported(fn) || s.index().values[fn] || fn.Signature.Recv() != nil && fn.Object() != nil && fn.Object().Exported() {
		s.escape()
		return
	}
	for _, call := range s.Callers(fn) {
		s.flowAll(ResultOf(call, i))
	}
}

// ResultOf returns the values that hold the i'th result of call.
func ResultOf(call ssa.CallInstruction, i int) []ssa.Value {
	if v := call.Value(); v != nil {
		return component(v, i)
	}
	return nil
}

// component returns the values that hold the i'th component of v, which need not be a tuple.
func component(v ssa.Value, i int) (values []ssa.Value) {
	if _, isTuple := v.Type().(*types.Tuple); !isTuple {
		return []ssa.Value{v}
	}
	for _, user := range *v.Referrers() {
		if extract, ok := user.(*ssa.Extract); ok && extract.Index == i {
			values = append(values, extract)
		}
	}
	return values
}
