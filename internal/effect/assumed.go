package effect

import (
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/stdlib"
	"golang.org/x/tools/go/ssa"
)

// imported returns the summary of fn, which stands for obj of another package.
func (in *Inferrer) imported(fn *ssa.Function, obj *types.Func) *Summary {
	model := models[stdlib.AssumedEffect(Key(obj))]
	if model == nil || in.Unanalyzed == nil || !in.Unanalyzed(obj) {
		return in.OfImported(obj)
	}
	return in.modeled(fn, model)
}

// modeled returns the summary that m gives to fn.
func (in *Inferrer) modeled(fn *ssa.Function, m model) *Summary {
	f := newFrame(in, fn, in.Thorough)
	m(f)
	return f.summary()
}

// inspects is what all the assumed functions may do: read whatever their
// arguments lead to, which it returns, and fail a sanity check.
func inspects(f *frame) (reached value) {
	for i, t := range paramTypes(f.fn.Signature) {
		if f.in.holdsPointers(t) {
			reached = f.union(reached, f.reach(f.arg(i)))
		}
	}
	f.touch(Read, reached)
	f.note(Panics)
	return reached
}

func paramTypes(sig *types.Signature) (list []types.Type) {
	for v := range sig.Params().Variables() {
		list = append(list, v.Type())
	}
	if sig.Recv() != nil {
		return slices.Insert(list, 0, sig.Recv().Type())
	}
	return list
}

// newMemory returns one object for any amount of memory that the function makes.
func newMemory(f *frame) value {
	made := f.alloc(0).pointer()
	f.store(made, made)
	return made
}

func builds(f *frame) {
	inspects(f)
	f.result = newMemory(f)
}

func parses(f *frame) {
	builds(f)
	caches(f)
}

func derives(f *frame) {
	reached := inspects(f)
	f.touch(Reslice, reached)
	if f.in.holdsPointers(f.fn.Signature.Results()) {
		made := newMemory(f)
		f.result = f.union(f.union(made, reached), f.world.pointer())
		f.store(made, f.result)
	}
}

func localizes(f *frame) {
	derives(f)
	caches(f)
}

func updates(f *frame) {
	inspects(f)
	own := f.reach(f.arg(0))
	for _, mode := range []Mode{Write, Append, Reslice} {
		f.touchFor(&Cause{What: "changes its argument"}, mode, own)
	}
	made := newMemory(f)
	f.store(f.union(own, made), f.union(own, made))
}

// accumulates models the methods of strings.Builder. Beside its buffer, that
// holds its own address, which has been through package unsafe.
func accumulates(f *frame) {
	inspects(f)
	cause := &Cause{What: "changes its argument"}
	f.touchFor(cause, Write, f.arg(0))
	fields := Receiver(f.fn.Object().(*types.Func)).Type().Underlying().(*types.Struct)
	for i := range fields.NumFields() {
		addr := f.arg(0).field(step(i))
		if _, ok := fields.Field(i).Type().Underlying().(*types.Slice); !ok {
			f.store(addr, f.world.pointer())
			continue
		}
		buffer := f.load(addr)
		f.touchFor(cause, Append, buffer)
		f.touch(Reslice, buffer)
		f.store(addr, f.union(buffer, f.alloc(0).pointer()))
	}
}

func shrinks(f *frame) {
	updates(f)
	f.result = f.union(f.arg(0), newMemory(f))
	f.note(Resizes)
}
