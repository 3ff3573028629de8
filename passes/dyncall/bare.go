package dyncall

import (
	"go/token"
	"go/types"
	"slices"
	"strconv"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/wire"
	"github.com/aliasvet/aliasvet/passes/internal/explore"
	"golang.org/x/tools/go/ssa"
)

// This file confirms that a call without a nil test of its own is not guarded in
// another way. It follows the paths that a struct takes when the field was left
// out, and with it every option that may go with that field.

// A suspect is a bare call of something optional.
type suspect struct {
	call    ssa.CallInstruction
	subject types.Object
	*belief
}

// A bareRule follows suspects up to the functions that nothing in view calls.
type bareRule struct {
	suspects map[token.Pos]suspect
	reached  map[token.Pos]bool
	unset    map[string]bool        // the names of the suspects' fields, and of the options beside them
	tied     map[string]bool        // those of the fields that the package sets along with one
	holders  map[*ssa.Function]bool // the functions that lead to a suspect; true for the outermost
}

// maxCallers bounds the callers that are searched for a guard.
const maxCallers = 3

// unguarded returns those of the suspects that a path reaches with no test in their favour.
func (c checker) unguarded(suspects []suspect) []suspect {
	if len(suspects) == 0 {
		return nil
	}
	r := &bareRule{
		suspects: make(map[token.Pos]suspect), reached: make(map[token.Pos]bool),
		unset: make(map[string]bool), tied: make(map[string]bool), holders: make(map[*ssa.Function]bool),
	}
	var level, order []*ssa.Function
	for _, s := range suspects {
		r.suspects[s.call.Common().Pos()], level = s, append(level, s.call.Parent())
		r.addFlags(s)
	}
	callers := explore.Callers(c.Pass)
	for depth := 0; len(level) > 0; depth++ {
		var above []*ssa.Function
		for _, fn := range level {
			if _, seen := r.holders[fn]; seen {
				continue
			}
			next := callers[fn]
			if fn.Parent() != nil {
				next = []*ssa.Function{fn.Parent()}
			}
			r.holders[fn], order = len(next) == 0 || depth == maxCallers || fn.Object() != nil && fn.Object().Exported(), append(order, fn)
			if !r.holders[fn] {
				above = append(above, next...)
			}
		}
		level = above
	}
	e := explore.NewEngine(c.Pass, r, nil)
	for _, fn := range order {
		e.Summary(e.Static(fn))
	}
	return slices.DeleteFunc(suspects, func(s suspect) bool { return !r.reached[s.call.Common().Pos()] })
}

// addFlags adds the suspect's field, and the others of its struct that may say
// whether it is set: those that users set, and those that are set along with it.
func (r *bareRule) addFlags(s suspect) {
	field, holder := fieldRead(s.call.Common().Value)
	if field == nil || r.unset[field.Name()] {
		return
	}
	r.unset[field.Name()] = true
	for i := range numFields(holder.Type()) {
		if sibling := gotypes.Field(holder.Type(), i); sibling.Exported() {
			r.unset[sibling.Name()] = true
		}
	}
	for _, setter := range s.setters {
		for instr := range gotypes.Instructions(setter.Parent()) {
			if addr, ok := instr.(*ssa.FieldAddr); ok && slices.ContainsFunc(*addr.Referrers(), fills) {
				r.tied[gotypes.Field(addr.X.Type(), addr.Field).Name()] = true
			}
		}
	}
}

// numFields returns the number of fields in a struct, or in the one that t points to.
func numFields(t types.Type) int {
	if ptr, ok := t.Underlying().(*types.Pointer); ok {
		t = ptr.Elem()
	}
	if s, ok := t.Underlying().(*types.Struct); ok {
		return s.NumFields()
	}
	return 0
}

func (r *bareRule) Effort(callee *fate.Callee) paths.Effort {
	if _, holds := r.holders[callee.Body]; holds {
		return paths.Full
	}
	return paths.Skip
}

// CodeAttr has nothing to do, as there are no attributes.
func (*bareRule) CodeAttr(*wire.Codec, *paths.Attr) {}

func (r *bareRule) Observe(x *paths.Explorer) paths.Observer {
	return &bareObserver{Base: paths.Base{Explorer: x}, rule: r}
}

type bareObserver struct {
	paths.Base
	rule  *bareRule
	forks paths.Forks
}

func (o *bareObserver) OnInstr(next []*paths.State, st *paths.State, instr ssa.Instruction) []*paths.State {
	switch instr := instr.(type) {
	case *ssa.If:
		if cond := o.Value(st, instr.Cond); st.Truth(cond) == paths.Undecided {
			if truth := st.Truth(o.whenUnset(cond)); truth != paths.Undecided {
				o.Assume(st, cond, truth, paths.Routine)
			}
		}
		o.forks.Note(o.Explorer, st, instr)
	case ssa.CallInstruction:
		if call := instr.Common(); o.rule.suspects[call.Pos()].call == instr {
			if k := o.Value(st, call.Value); gotypes.RangeElement(call.Value) == nil {
				o.OnEvent(st, k, o.NewEvent(strconv.Itoa(int(call.Pos()))))
			} else if st.Truth(k) == paths.Undecided {
				o.rule.reached[call.Pos()] = true
			}
		}
	case *ssa.MakeClosure:
		// A guard of the function literal is a guard of its calls.
		if s := o.Summary(o.Static(instr.Fn.(*ssa.Function))); s != nil {
			c := o.Indirect(nil)
			for range s.Params {
				c.Args = append(c.Args, o.New())
			}
			for _, binding := range instr.Bindings {
				c.Args = append(c.Args, o.Value(st, binding))
			}
			o.ReplayEvents(st, s, c)
		}
	}
	return o.Base.OnInstr(next, st, instr)
}

// whenUnset returns what a test comes to if the fields that are left out are zero.
func (o *bareObserver) whenUnset(k *key.Key) *key.Key {
	switch k.Op {
	case key.Not:
		return o.Not(o.whenUnset(k.A))
	case key.Len:
		return o.Len(o.whenUnset(k.A))
	case key.Equal:
		return o.Equal(o.whenUnset(k.A), o.whenUnset(k.B))
	case key.Less:
		return o.Less(o.whenUnset(k.A), o.whenUnset(k.B))
	case key.Select:
		if o.rule.unset[k.Name] {
			return o.Zero
		}
	case key.Load:
		if k.A.Op == key.Field && o.rule.unset[k.A.Name] {
			return o.Zero
		}
	}
	return k
}

func (o *bareObserver) OnEvent(st *paths.State, fn *key.Key, ev paths.Event) {
	fn = o.asOnEntry(fn)
	switch {
	case ev.Doubtful, st.Truth(fn) == paths.Yes, fn.Root().Op != key.Param && fn.Root().Op != key.Global:
	case !o.forks.Lead(o.Fn.Blocks[0], o.Instr.Block(), func(cond *key.Key) bool { return !o.mayBeFlag(cond) }):
	case o.rule.holders[o.Fn]:
		o.rule.reached[ev.Site.Pos] = true
	case fn.Has(key.Input):
		o.Record(new(paths.State), fn, ev, nil)
	}
}

// asOnEntry returns k as it was before any unseen code ran, which sets no optional field.
func (o *bareObserver) asOnEntry(k *key.Key) *key.Key {
	switch k.Op {
	case key.Load:
		return o.Intern(key.Shape{Op: key.Load, A: o.asOnEntry(k.A)})
	case key.Field:
		return o.Field(o.asOnEntry(k.A), k.Name)
	}
	return k
}

// readsTied reports whether k depends on a field that is set along with a suspect's.
func (o *bareObserver) readsTied(k *key.Key) bool {
	if k == nil || k.IsFormula() {
		return k != nil && (o.readsTied(k.A) || o.readsTied(k.B))
	}
	return k.Op == key.Select && o.rule.tied[k.Name] || k.Op == key.Load && k.A.Op == key.Field && o.rule.tied[k.A.Name]
}

// mayBeFlag reports whether a test could stand for a nil test that the path has not seen:
// it is of a tied field, or of a bool that is passed in, is global, or is asked of the receiver.
func (o *bareObserver) mayBeFlag(cond *key.Key) bool {
	for cond.Op == key.Not {
		cond = cond.A
	}
	if cond.IsConstant() || o.readsTied(cond) {
		return true
	}
	if cond.IsFormula() || cond.Value == nil || cond.Value.Type().Underlying() != types.Typ[types.Bool] {
		return false
	}
	if call, ok := cond.Value.(*ssa.Call); ok {
		args := fate.Args(call.Common())
		return len(args) == 0 || len(args) == 1 && (o.Fn.Parent() != nil || len(o.Fn.Params) > 0 && isPartOf(args[0], o.Fn.Params[0]))
	}
	root := cond.Root()
	return cond.Op == key.Param || root.Op == key.Global || root.Op == key.Unknown && root.Has(key.Untracked)
}

// isPartOf reports whether v is whole, or is reached from it by fields.
func isPartOf(v, whole ssa.Value) bool {
	switch v := v.(type) {
	case *ssa.UnOp:
		return isPartOf(v.X, whole)
	case *ssa.FieldAddr:
		return isPartOf(v.X, whole)
	}
	return v == whole
}
