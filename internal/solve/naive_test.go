package solve

import (
	"fmt"

	"github.com/aliasvet/aliasvet/internal/constraint"
)

// naive closes annotated constraints under the rules of Milanova and Ryder
// (sections 2 and 3.1) as they are written: it tries every rule on every pair of
// constraints until none adds anything.
type naive struct {
	funcs       map[string]*constraint.Func
	reached     map[string]bool
	constraints map[inclusion]bool
}

// A term is a set expression.
type term struct {
	kind termKind
	name string // of the variable, of the object, or of the variable projected to
	fn   string // for lam: the function that makes the call
	op   *constraint.Op
}

type termKind int

const (
	variable  termKind = iota
	ref                // ref(o, v_o, v̄_o); op makes the object
	readProj           // proj(ref, 2, name)
	writeProj          // proj(ref, 3, name)
	lam                // lam(0̄, args, results) of the call op
)

// An inclusion is left ⊆ right, annotated with a field or not.
type inclusion struct {
	left, right term
	field       string
}

func named(name string) term { return term{kind: variable, name: name} }

func local(fn string, v constraint.Var) term { return named(fmt.Sprint(fn, ".", v)) }

func (n *naive) add(left, right term, field string) {
	n.constraints[inclusion{left, right, field}] = true
}

// reach generates the constraints of the paper's figure 2. A Field op and the
// Load or Store after it are one statement there.
func (n *naive) reach(name string) {
	if n.reached[name] {
		return
	}
	n.reached[name] = true
	fn := n.funcs[name]
	for i := range fn.Ops {
		op := &fn.Ops[i]
		dst, src, fresh := local(name, op.Dst), local(name, op.Src), fmt.Sprint(name, "#", i)
		switch op.Kind {
		case constraint.Alloc:
			n.add(term{kind: ref, name: fresh, op: op}, dst, "")
		case constraint.Copy:
			n.add(src, dst, "")
		case constraint.Load:
			field := &fn.Ops[i-1]
			n.add(local(name, field.Src), term{kind: readProj, name: fresh}, "")
			n.add(named(fresh), dst, fmt.Sprint(field.Index))
		case constraint.Store:
			field := &fn.Ops[i-1]
			n.add(local(name, field.Src), term{kind: writeProj, name: fresh}, "")
			n.add(src, named(fresh), fmt.Sprint(field.Index))
		case constraint.Call:
			n.bind(name, op, op.Name, 0)
		case constraint.Invoke:
			// A Box before it only turns the receiver into an interface.
			n.add(local(name, fn.Ops[i-1].Src), term{kind: lam, fn: name, op: op}, "")
		}
	}
}

// bind resolves lam(params, results) ⊆ lam(args, results), the first argument being parameter first.
func (n *naive) bind(caller string, call *constraint.Op, callee string, first int) {
	n.reach(callee)
	for i, arg := range call.Args {
		n.add(local(caller, arg), local(callee, n.funcs[callee].Params[first+i]), "")
	}
	n.add(local(callee, n.funcs[callee].Results[0]), local(caller, call.Results[0]), "")
}

// close applies TRANS, VIRTUAL and the rules for projections.
func (n *naive) close(method func(call *constraint.Op) string) {
	for size := -1; size != len(n.constraints); {
		size = len(n.constraints)
		from := make(map[term][]inclusion)
		for c := range n.constraints {
			from[c.left] = append(from[c.left], c)
		}
		for a := range n.constraints {
			if a.left.kind != ref || a.right.kind != variable {
				continue
			}
			for _, b := range from[a.right] {
				if a.field != "" && b.field != "" && a.field != b.field {
					continue // no match
				}
				field := a.field + b.field
				if a.field == b.field {
					field = "" // they cancel
				}
				content := named("*" + a.left.name)
				switch b.right.kind {
				case variable:
					n.add(a.left, b.right, field)
				case readProj:
					n.add(content, named(b.right.name), field)
				case writeProj:
					n.add(named(b.right.name), content, field)
				case lam:
					callee := method(b.right.op)
					n.bind(b.right.fn, b.right.op, callee, 1)
					n.add(a.left, local(callee, n.funcs[callee].Params[0]), "")
				}
			}
		}
	}
}

// pointsTo returns the Alloc ops whose objects reach a variable.
func (n *naive) pointsTo(fn string, v constraint.Var) map[*constraint.Op]bool {
	ops := make(map[*constraint.Op]bool)
	for c := range n.constraints {
		if c.left.kind == ref && c.right == local(fn, v) && c.field == "" {
			ops[c.left.op] = true
		}
	}
	return ops
}
