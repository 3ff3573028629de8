package demand

import (
	"iter"
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/contain"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// A Func is a function with its type arguments bound.
type Func struct {
	Name     string
	TypeArgs []*symtype.Type

	index   *Index
	reached bool
	rooted  bool // unseen code may call it

	// method is set if an Invoke may call the function.
	method *method

	body  *constraint.Func // nil in a skimmed function until a query gets there
	bound []*symtype.Type  // what the type parameters in body stand for

	// The ops that mention each variable, as linked lists within mentions.
	defs, uses []int32
	mentions   []mention
}

type mention struct{ op, next int32 }

// Body returns the function's constraints.
func (fn *Func) Body() *constraint.Func {
	if fn.body == nil {
		if fn.body = fn.index.link(fn.Name, fn.TypeArgs); contain.Fatal && fn.reached {
			fn.index.verify(fn)
		}
	}
	return fn.body
}

// Linked reports whether the function's constraints are at hand.
func (fn *Func) Linked() bool { return fn.body != nil }

func (fn *Func) bind(t *symtype.Type) *symtype.Type { return t.Subst(fn.bound) }

// isWrapper reports whether fn has no counterpart in the source.
func (fn *Func) isWrapper() bool { return fn.body != nil && fn.body.Origin == constraint.Derived }

func (fn *Func) tabulate() {
	body := fn.Body()
	fn.defs, fn.uses = make([]int32, body.NumVars+1), make([]int32, body.NumVars+1)
	fn.mentions = make([]mention, 1, 2*len(body.Ops)+1)
	for i := range slices.Backward(body.Ops) {
		note := func(heads []int32, vars ...constraint.Var) {
			for _, v := range vars {
				if head := heads[v]; v != 0 && (head == 0 || fn.mentions[head].op != int32(i)) {
					heads[v] = int32(len(fn.mentions))
					fn.mentions = append(fn.mentions, mention{int32(i), head})
				}
			}
		}
		op := &body.Ops[i]
		if op.Kind == constraint.Store {
			note(fn.uses, op.Dst)
		} else {
			note(fn.defs, op.Dst)
		}
		note(fn.defs, op.Results...)
		note(fn.uses, op.Src)
		note(fn.uses, op.Args...)
	}
}

// sites yields the ops in v's list among heads, which is its function's defs or uses.
func (v Value) sites(heads *[]int32) iter.Seq[Site] {
	return func(yield func(Site) bool) {
		fn := v.Func
		if fn.mentions == nil {
			fn.tabulate()
		}
		for at := (*heads)[v.Var]; at != 0; at = fn.mentions[at].next {
			if !yield(Site{fn, &fn.body.Ops[fn.mentions[at].op]}) {
				return
			}
		}
	}
}

// defs yields the ops that put something in v.
func (v Value) defs() iter.Seq[Site] { return v.sites(&v.Func.defs) }

// uses yields the ops that read v.
func (v Value) uses() iter.Seq[Site] { return v.sites(&v.Func.uses) }

// fieldOp returns the Field op that is the only source of v, if there is one.
func (v Value) fieldOp() (field Site, ok bool) {
	for def := range v.defs() {
		if ok || def.Op.Kind != constraint.Field {
			return Site{}, false
		}
		field, ok = def, true
	}
	body := v.Func.body
	return field, ok && !slices.Contains(body.Params, v.Var) && !slices.Contains(body.Free, v.Var)
}

// access returns what its function may do with the pointer v.
func (v Value) access() (a constraint.Access) {
	const all = constraint.Read | constraint.Write | constraint.Leak
	for use := range v.uses() {
		switch op := use.Op; {
		case op.Kind == constraint.Field:
		case op.Kind == constraint.Load:
			a |= constraint.Read
		case op.Kind == constraint.Clear, op.Kind == constraint.Store && op.Src != v.Var:
			a |= constraint.Write
		default:
			return all
		}
	}
	if slices.Contains(v.Func.body.Results, v.Var) {
		return all
	}
	return a
}

// Type returns the type of the op, with the function's type arguments in place.
func (s Site) Type() *symtype.Type { return s.Func.bind(s.Op.Type) }

func (s Site) value(v constraint.Var) Value { return Value{s.Func, v} }
func (s Site) src() Value                   { return s.value(s.Op.Src) }
func (s Site) dst() Value                   { return s.value(s.Op.Dst) }

// named returns the function that a Call or Closure op names.
func (s Site) named() *Func {
	return s.Func.index.Func(s.Op.Name, symtype.SubstAll(s.Op.Types, s.Func.bound))
}

// vague reports whether too little is known of t to box it or to test for it.
func vague(t *symtype.Type) bool { return t.Generic() || t.Opaque() }

// calls returns the ops by which fn calls other functions.
func (fn *Func) calls() (sites []Site) {
	ops := fn.Body().Ops
	for i := range ops {
		if ops[i].Kind.IsCall() {
			sites = append(sites, Site{fn, &ops[i]})
		}
	}
	return sites
}
