package effect

import (
	"go/types"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"golang.org/x/tools/go/ssa"
)

// maxNesting bounds the callbacks within callbacks that one call is followed through.
const maxNesting = 6

func (f *frame) callInstr(instr ssa.CallInstruction) value {
	common := instr.Common()
	args := make([]value, len(common.Args), len(common.Args)+1)
	for i, a := range common.Args {
		args[i] = f.get(a)
	}
	if _, ok := instr.(*ssa.Go); ok {
		f.affect("starts a goroutine")
		for _, a := range append(args, f.get(common.Value)) {
			f.escape(a)
		}
	}
	if f.fillsCache(common) {
		f.note(Caches)
		return f.world.pointer()
	}
	switch callee := common.Value.(type) {
	case *ssa.Builtin:
		return f.builtin(callee.Name(), common, args)
	case *ssa.Function:
		return f.call(callee, args)
	}
	return f.dynamic(instr, args)
}

func (f *frame) call(fn *ssa.Function, args []value) value {
	s, settled := f.in.callee(f, fn)
	return f.apply(s, settled, args)
}

func (f *frame) builtin(name string, call *ssa.CallCommon, args []value) value {
	elements := func(i int) value {
		if slice, ok := call.Args[i].Type().Underlying().(*types.Slice); ok {
			return f.read(args[i], slice.Elem())
		}
		return f.read(args[i], call.Args[i].Type())
	}
	switch name {
	case "append":
		f.touch(Append, args[0])
		if slice, ok := call.Args[0].Type().Underlying().(*types.Slice); ok && !f.in.holdsPointers(slice.Elem()) {
			f.touch(Read, f.union(args[0], args[1]))
			site, _ := f.instr.(ssa.Value)
			return f.union(args[0], f.grown(origin{site: site}).pointer())
		}
		result := f.union(args[0], f.alloc(0).pointer())
		f.store(f.alloc(0).pointer(), elements(0))
		f.store(result, elements(1))
		return result
	case "copy":
		f.touch(Write, args[0])
		f.store(args[0], elements(1))
	case "delete", "clear":
		f.touch(Write, args[0])
	case "close":
		f.affect("closes a channel")
	case "print", "println":
		f.affect("prints")
	case "panic":
		f.note(Panics | Validates)
	case "recover":
		f.note(Recovers)
		return f.world.pointer()
	case "len":
		if _, ok := call.Args[0].Type().Underlying().(*types.Map); ok {
			f.touch(Read, args[0])
		}
	case "ssa:wrapnilchk", "SliceData", "Slice":
		return args[0]
	case "Add", "StringData":
		return f.union(args[0], f.world.pointer())
	}
	return nil
}

// dynamic interprets the call of a function value or an interface method.
func (f *frame) dynamic(instr ssa.CallInstruction, args []value) value {
	common := instr.Common()
	target := f.get(common.Value)
	var callee Callee
	if common.IsInvoke() {
		if f.in.Promised(common.Method) {
			return f.trust(append(args, target))
		}
		if gotypes.IsTypeParam(common.Value.Type()) { // the receiver is not in a box
			return f.unknown(f.unknownTarget(common), append(args, target))
		}
		callee = Callee{Method: common.Method.Name(), Trusted: observes(common)}
	}
	if !callee.Trusted && slices.ContainsFunc(target, func(r ref) bool { return !r.obj.callable() }) {
		if result, ok := f.resolved(instr, target, args); ok {
			return result
		}
	}
	return f.dispatch(callee, target, args, f.unknownTarget(common))
}

func (f *frame) unknownTarget(call *ssa.CallCommon) *Cause {
	name := describe(call.Value, false)
	switch {
	case call.IsInvoke() && name != "":
		name += "." + call.Method.Name()
	case call.IsInvoke():
		name = "the method " + call.Method.Name()
	case name == "":
		name = "a function value"
	}
	return &Cause{What: "calls " + name + ", whose target is unknown", Pos: f.pos(), Dynamic: true}
}

// resolved applies the targets that the pointer analysis finds for a call.
func (f *frame) resolved(instr ssa.CallInstruction, target value, args []value) (result value, ok bool) {
	if f.in.Resolve == nil {
		return nil, false
	}
	targets := f.in.Resolve(instr)
	// A wrapper may lie between the call and its target, so the receiver is
	// only known to be something that the called value leads to.
	receiver := f.reach(target)
	for _, t := range targets {
		s, settled := f.in.target(f, t)
		if s.Params == len(args) {
			result = f.union(result, f.apply(s, settled, append(slices.Clip(args), target)))
		} else {
			result = f.union(result, f.apply(s, settled, append([]value{receiver}, args...)))
		}
	}
	return result, len(targets) > 0
}

// dispatch calls each of the objects that target points to.
func (f *frame) dispatch(callee Callee, target value, args []value, cause *Cause) (result value) {
	for _, r := range target {
		o, callee := r.obj, callee
		if callee.Method == formatMethods && o.isError {
			callee.Trusted = true
		}
		// Trust ends the unwrapping of errors, which would go on without end.
		if o.root != nil && (o.root.kind == Param || !callee.Trusted) {
			result = f.union(result, f.postpone(callee, o, args, cause))
		} else if v, ok := f.callObject(callee, o, args, cause); ok {
			result = f.union(result, v)
		} else if callee.Trusted && callee.Method == formatMethods {
			continue
		} else if callee.Trusted {
			result = f.union(result, f.union(o.pointer(), f.trust([]value{f.load(o.pointer())})))
		} else {
			result = f.union(result, f.unknown(cause, append(slices.Clip(args), o.pointer())))
		}
	}
	return result
}

// callObject calls a closure or a method of a box, if it can tell which.
func (f *frame) callObject(callee Callee, o *object, args []value, cause *Cause) (value, bool) {
	if o.kind != Fresh || len(f.stack) > maxNesting {
		return nil, false
	}
	switch {
	case callee.Method == formatMethods:
		return nil, o.typ != nil && f.format(o.typ, o.stored, cause, 0)
	case callee.Method == "" && o.fn != nil:
		return f.call(o.fn, append(slices.Clip(args), o.pointer())), true
	case callee.Method == "" && o.summary != nil:
		return f.apply(o.summary, true, append(slices.Clip(args), o.pointer())), true
	case callee.Method != "" && o.typ != nil:
		if fn := f.method(o.typ, callee.Method); fn != nil {
			return f.call(fn, append([]value{o.stored}, args...)), true
		}
	case callee.Method != "" && o.name != "":
		if s := f.in.Imports.Named("(" + o.name + ")." + callee.Method); s != nil {
			return f.apply(s, true, append([]value{o.stored}, args...)), true
		}
		if elem, ok := strings.CutPrefix(o.name, "*"); ok {
			if s := f.in.Imports.Named("(" + elem + ")." + callee.Method); s != nil {
				return f.apply(s, true, append([]value{f.load(o.stored)}, args...)), true
			}
		}
	}
	return nil, false
}

// method returns the only method of t with the given name, or nil.
func (f *frame) method(t types.Type, name string) *ssa.Function {
	var found *types.Selection
	for sel := range f.fn.Prog.MethodSets.MethodSet(t).Methods() {
		if sel.Obj().Name() == name {
			if found != nil {
				return nil // unexported names of two packages
			}
			found = sel
		}
	}
	if found == nil || types.IsInterface(t) {
		return nil
	}
	return f.fn.Prog.MethodValue(found)
}

// postpone leaves a call for the callers to resolve.
func (f *frame) postpone(callee Callee, target *object, args []value, cause *Cause) value {
	i := slices.IndexFunc(f.calls, func(p *pending) bool {
		return p.Callee == callee && p.target == target && len(p.args) == len(args)
	})
	if i < 0 {
		i, f.changed = len(f.calls), true
		f.calls = append(f.calls, &pending{callee, target, make([]value, len(args)), f.via(cause)})
	}
	for j, a := range args {
		f.grow(&f.calls[i].args[j], a)
		f.lend(a)
		if f.local { // no caller is going to resolve it
			f.escape(a)
		}
	}
	return f.load(f.resultOf(callee, target).pointer())
}

// resultOf returns the variable that holds the result of a postponed call.
// The calls on results of calls on results share one.
func (f *frame) resultOf(callee Callee, target *object) *object {
	root := target.root
	if root.kind == Returned && root.from.obj.root.kind == Returned {
		return root
	}
	if target.results[callee] == nil {
		o := f.add(&object{kind: Returned, from: loc{obj: target}})
		o.root = o
		if target.results == nil {
			target.results = make(map[Callee]*object)
		}
		target.results[callee] = o
	}
	return target.results[callee]
}

// lend lets a call whose target is not yet known do with v what it can: store
// pointers in what v leads to, or call v if it is a closure.
func (f *frame) lend(v value) {
	for _, r := range v {
		fn := r.obj.fn
		if fn == nil || len(f.stack) > maxNesting {
			f.expose(value{r})
			continue
		}
		args := slices.Repeat([]value{f.world.pointer()}, arity(fn.Signature))
		f.expose(f.call(fn, append(args, r.obj.pointer())))
	}
}

// trust interprets a call of which all that is known is that it has no effect.
func (f *frame) trust(args []value) value {
	for _, a := range args {
		f.touch(Read, f.reach(a))
		f.escape(a) // through the result
	}
	return f.world.pointer()
}

// unknown interprets a call that may do anything.
func (f *frame) unknown(cause *Cause, args []value) value {
	if f.effect == nil || f.effect.Dynamic {
		f.blame(f.via(cause))
	}
	if f.thorough {
		for _, a := range append(slices.Clip(args), f.world.pointer()) {
			all := f.reach(a)
			f.touchFor(cause, Write, all)
			f.touch(Read, all)
			f.escape(a)
			f.expose(a)
		}
	}
	return f.world.pointer()
}
