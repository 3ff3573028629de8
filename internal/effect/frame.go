package effect

import (
	"go/token"
	"go/types"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"golang.org/x/tools/go/ssa"
)

// maxWork bounds the steps spent on a function, per instruction.
const maxWork = 600

// A frame is the analysis of one function. Its sets only grow.
type frame struct {
	heap
	*tally
	in *Inferrer
	fn *ssa.Function

	// thorough makes the analysis go on after it has found an effect.
	thorough bool
	budget   int

	params    []*object
	values    map[ssa.Value]value
	made      map[origin]*object
	returned  map[origin]value // by the calls that callees have postponed
	someError *object          // the part of the world that has type error
	result    value
	instr     ssa.Instruction // the one being interpreted
	stack     []*Summary      // the callees being applied at instr
}

// An origin identifies a fresh or global object.
type origin struct {
	site   ssa.Value
	callee *Summary
	index  int
	global string
}

// Indices of the origins that stand for many objects.
const (
	ofRecursion = -1 - iota
	ofAppend
)

func newFrame(in *Inferrer, fn *ssa.Function, thorough bool) *frame {
	f := &frame{
		tally: new(tally), in: in, fn: fn, thorough: thorough,
		values:   make(map[ssa.Value]value),
		returned: make(map[origin]value),
		made:     make(map[origin]*object),
	}
	f.world = f.add(&object{kind: World})
	f.someError = f.add(&object{kind: World, isError: true})
	for i := range arity(fn.Signature) + 1 {
		p := f.add(&object{kind: Param, param: i})
		p.root = p
		f.params = append(f.params, p)
	}
	for i, p := range fn.Params {
		f.set(p, f.arg(i))
	}
	for i, v := range fn.FreeVars {
		f.set(v, f.load(f.arg(len(fn.Params)).field(step(i))))
	}
	size := 50
	for _, b := range fn.Blocks {
		size += len(b.Instrs)
	}
	f.budget = size * maxWork
	return f
}

func arity(sig *types.Signature) int {
	if sig.Recv() != nil {
		return sig.Params().Len() + 1
	}
	return sig.Params().Len()
}

func (f *frame) arg(i int) value { return f.load(f.params[i].pointer()) }

// exhausted reports whether the frame has spent its budget.
func (f *frame) exhausted() bool { return f.work > f.budget }

// abandoned reports whether the sets are unfinished, and must not be used.
func (f *frame) abandoned() bool { return f.exhausted() || f.effect != nil && !f.thorough }

// solve interprets the function until nothing grows, and reports whether anything did.
func (f *frame) solve() (grew bool) {
	for {
		f.changed = false
		for _, b := range f.fn.Blocks {
			if f.sanityCheck(b) {
				continue
			}
			for _, instr := range b.Instrs {
				f.instr = instr
				f.interpret(instr)
				if f.abandoned() {
					return true
				}
			}
		}
		if !f.changed {
			return grew
		}
		grew = true
	}
}

func (f *frame) get(v ssa.Value) value {
	switch v := v.(type) {
	case *ssa.Const, *ssa.Builtin:
		return nil
	case *ssa.Global:
		return f.global(v.Pkg.Pkg.Path() + "." + v.Name()).pointer()
	case *ssa.Function:
		o := f.fresh(origin{site: v})
		o.fn = v
		return o.pointer()
	}
	return f.values[v]
}

func (f *frame) set(v ssa.Value, w value) {
	if len(w) > 0 && f.in.holdsPointers(v.Type()) {
		old := f.values[v]
		if all := f.union(old, w); len(all) > len(old) {
			f.values[v], f.changed = all, true
		}
	}
}

func (f *frame) fresh(key origin) *object {
	o := f.made[key]
	if o == nil {
		o = f.add(&object{site: key.site})
		f.made[key] = o
	}
	return o
}

func (f *frame) global(name string) *object {
	o := f.fresh(origin{global: name})
	o.kind, o.name = Global, name
	return o
}

// alloc returns the index'th object that the current instruction makes.
func (f *frame) alloc(index int) *object {
	site, _ := f.instr.(ssa.Value)
	return f.fresh(origin{site: site, index: index})
}

// grown returns the object for an array without pointers that append makes.
// A function that fills a buffer would have hundreds, so it soon shares one.
func (f *frame) grown(key origin) *object {
	if f.made[key] == nil && len(f.objects) > maxGrown && (!f.local || len(f.fn.Blocks) > maxGrown) {
		key = origin{index: ofAppend}
	}
	o := f.fresh(key)
	o.grown = true
	return o
}

func (f *frame) interpret(instr ssa.Instruction) {
	f.work++
	switch instr := instr.(type) {
	case ssa.CallInstruction:
		result := f.callInstr(instr)
		if call := instr.Value(); call != nil {
			f.set(call, result)
		}
	case *ssa.Store:
		f.touch(Write, f.get(instr.Addr))
		f.store(f.get(instr.Addr), f.stores(instr))
	case *ssa.MapUpdate:
		m := f.get(instr.Map)
		f.touch(Write, m)
		f.store(m.field(step(0)), f.get(instr.Key))
		f.store(m.field(step(1)), f.get(instr.Value))
	case *ssa.Return:
		for i, v := range instr.Results {
			if len(instr.Results) == 1 {
				f.grow(&f.result, f.get(v))
			} else {
				f.grow(&f.result, f.get(v).under(step(i)))
			}
		}
	case *ssa.Send:
		f.affect("sends on a channel")
		f.escape(f.get(instr.X))
	case *ssa.Panic:
		f.escape(f.get(instr.X))
		f.panics(instr)
	case ssa.Value:
		f.set(instr, f.eval(instr))
	}
}

// eval returns what the result of an instruction other than a call may point to.
func (f *frame) eval(v ssa.Value) value {
	switch v := v.(type) {
	case *ssa.Alloc, *ssa.MakeMap, *ssa.MakeSlice, *ssa.MakeChan:
		return f.alloc(0).pointer()
	case *ssa.MakeClosure:
		o := f.alloc(0)
		o.fn = v.Fn.(*ssa.Function)
		for i, b := range v.Bindings {
			f.grow(&o.stored, f.get(b).under(step(i)))
		}
		return o.pointer()
	case *ssa.Phi:
		for _, e := range v.Edges {
			f.set(v, f.get(e))
		}
	case *ssa.FieldAddr:
		return f.get(v.X).field(step(v.Field))
	case *ssa.Field:
		return f.part(f.get(v.X), step(v.Field))
	case *ssa.Extract:
		return f.part(f.get(v.Tuple), step(v.Index))
	case *ssa.IndexAddr:
		return f.get(v.X)
	case *ssa.Index:
		if gotypes.IsTypeParam(v.X.Type()) { // perhaps an array, perhaps a slice
			return f.union(f.get(v.X), f.read(f.get(v.X), v.Type()))
		}
		return f.get(v.X)
	case *ssa.Slice:
		if MovesEnd(v) {
			f.touch(Reslice, f.get(v.X))
		}
		if v.Max != nil && sameLength(v.High, v.Max) && onlyAppendedTo(v) {
			f.store(f.alloc(0).pointer(), f.read(f.get(v.X), v.Type()))
			return f.alloc(0).pointer()
		}
		return f.get(v.X)
	case *ssa.Lookup:
		return commaOk(f.read(f.get(v.X).field(step(1)), v.Type()), v.CommaOk)
	case *ssa.Range:
		return f.get(v.X)
	case *ssa.Next:
		entry := f.read(f.get(v.Iter), v.Type())
		return f.union(f.part(entry, step(0)).under(step(1)), f.part(entry, step(1)).under(step(2)))
	case *ssa.UnOp:
		return f.unary(v)
	case *ssa.Select:
		f.affect("selects on channels")
		for _, s := range v.States {
			if s.Send != nil {
				f.escape(f.get(s.Send))
			}
		}
		return f.world.pointer()
	default:
		return f.convert(v)
	}
	return nil
}

func (f *frame) unary(v *ssa.UnOp) value {
	switch v.Op {
	case token.MUL:
		if f.in.holdsPointers(v.Type()) {
			if stored := justStored(v); stored != nil {
				f.touch(Read, f.get(v.X))
				return f.get(stored)
			}
		}
		return f.read(f.get(v.X), v.Type())
	case token.ARROW:
		f.affect("receives from a channel")
		return f.world.pointer()
	}
	return nil
}

// read loads a value of type t.
func (f *frame) read(addr value, t types.Type) value {
	f.touch(Read, addr)
	if !f.in.holdsPointers(t) {
		return nil
	}
	return f.load(addr)
}

func commaOk(v value, tuple bool) value {
	if tuple {
		return v.under(step(0))
	}
	return v
}
