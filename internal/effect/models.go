package effect

import (
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/stdlib"
	"golang.org/x/tools/go/ssa"
)

// A model does to a frame what the body of a primitive would, if it had one
// that meant what it says.
type model func(f *frame)

// models holds the model of each effect that the library's table names.
var models []model

func init() {
	models = []model{
		stdlib.Computes:          computes,
		stdlib.Identity:          identity,
		stdlib.Allocates:         allocates,
		stdlib.Clones:            clones,
		stdlib.Fills:             fills,
		stdlib.FillsSecond:       writes(1),
		stdlib.KeepsAlive:        keepsAlive,
		stdlib.Polls:             polls,
		stdlib.Caches:            caches,
		stdlib.ReadsEnv:          readsEnv,
		stdlib.Interns:           interns,
		stdlib.ComparesSecrets:   comparesSecrets,
		stdlib.LoadsAtomically:   loadsAtomically,
		stdlib.UpdatesAtomically: synchronizes,
		stdlib.TakesFromPool:     borrows,
		stdlib.PutsInPool:        releases,
		stdlib.Formats:           formats,
		stdlib.FormatsError:      formatsError,
		stdlib.FormatsOnto:       formatsOnto,
		stdlib.FormatsTo:         formatsTo,
		stdlib.Sorts:             sorts,
		stdlib.Matches:           matches,
		stdlib.Compiles:          compiles,
		stdlib.Derives:           derives,
		stdlib.Localizes:         localizes,
		stdlib.Builds:            builds,
		stdlib.Parses:            parses,
		stdlib.Accumulates:       accumulates,
		stdlib.Updates:           updates,
		stdlib.Shrinks:           shrinks,
	}
}

func modelOf(fn *ssa.Function) model {
	obj, ok := fn.Object().(*types.Func)
	if !ok || fn.Synthetic != "" {
		return nil
	}
	return models[stdlib.EffectOf(Key(obj), fn.Blocks != nil)]
}

func computes(f *frame) {
	for i := range len(f.params) - 1 {
		f.touch(Read, f.arg(i))
	}
}

func identity(f *frame)   { f.result = f.arg(0) }
func allocates(f *frame)  { f.result = f.alloc(0).pointer() }
func keepsAlive(f *frame) { f.note(Stub) }
func polls(f *frame)      { f.note(Polls) }
func caches(f *frame)     { f.note(Caches) }
func interns(f *frame)    { f.result = f.trust([]value{f.arg(0)}) }
func fills(f *frame)      { writes(0)(f) }

func writes(param int) model {
	return func(f *frame) {
		computes(f)
		f.touchFor(&Cause{What: "writes to its argument"}, Write, f.arg(param))
	}
}

// readsEnv models Getenv, which also tells go test what a cached result depends
// on. That is a reason to call it directly, but not to call its callers.
func readsEnv(f *frame) { f.note(Caches | Trivial) }

func comparesSecrets(f *frame) {
	computes(f)
	f.note(Timed)
}

func clones(f *frame) {
	computes(f)
	allocates(f)
	f.store(f.result, f.load(f.arg(0)))
}

func loads(f *frame) {
	computes(f)
	f.result = f.load(f.arg(0)).flat()
}

func loadsAtomically(f *frame) {
	polls(f)
	loads(f)
}

// synchronizes models an atomic update. It is only a write: who else can see
// it depends on the variable.
func synchronizes(f *frame) {
	fills(f)
	loads(f)
	f.store(f.arg(0), f.arg(len(f.params)-2))
}

// borrows models Pool.Get, whose result no one else holds: a box, the object
// in it, and one object for all that it leads to.
func borrows(f *frame) {
	f.note(Borrows)
	for i := range 3 {
		f.store(f.alloc(i).pointer(), f.alloc(min(i+1, 2)).pointer())
	}
	allocates(f)
}

func releases(f *frame) {
	f.note(Releases)
	f.touchFor(&Cause{What: "gives its argument away"}, Write, f.load(f.arg(1)))
}

func formats(f *frame) {
	operands := f.read(f.arg(len(f.params)-2), types.NewInterfaceType(nil, nil))
	f.touch(Read, f.reach(operands))
	cause := &Cause{What: "calls the methods of an operand whose type is unknown", Dynamic: true}
	f.dispatch(Callee{Method: formatMethods}, operands, nil, cause)
}

func formatsError(f *frame) {
	formats(f)
	allocates(f)
	f.store(f.result, f.alloc(1).pointer())
	f.store(f.alloc(1).pointer(), f.load(f.arg(1)))
}

func formatsOnto(f *frame) {
	formats(f)
	appends(f, f.arg(0))
}

func appends(f *frame, slice value) {
	f.touchFor(&Cause{What: "appends in place to its argument"}, Append, slice)
	f.result = f.union(slice, f.alloc(0).pointer())
}

func formatsTo(f *frame) {
	formats(f)
	cause := &Cause{What: "writes to its io.Writer", Dynamic: true}
	f.result = f.dispatch(Callee{Method: "Write"}, f.arg(0), []value{f.alloc(0).pointer()}, cause)
}

func sorts(f *frame) {
	slice := f.load(f.arg(0))
	f.touch(Read, slice)
	f.touchFor(&Cause{What: "sorts its argument"}, Write, slice)
	f.dispatch(Callee{}, f.arg(1), []value{nil, nil}, &Cause{What: "calls less, whose target is unknown", Dynamic: true})
}

// matches models the engine of package regexp, which reads one of its three
// inputs and appends the positions of the match to its last argument.
func matches(f *frame) {
	computes(f)
	f.dispatch(Callee{Method: "ReadRune"}, f.arg(1), nil, &Cause{What: "reads its io.RuneReader", Dynamic: true})
	appends(f, f.arg(len(f.params)-2))
}

// compiles models the compiler of package regexp, which recovers from its own
// panics and builds the tables of character classes on first use.
func compiles(f *frame) {
	caches(f)
	allocates(f)
}

// observes reports whether an interface method is one that, by the contract of
// its interface, only looks: an error's Error, Is or Unwrap, a context's Value,
// or a log handler's WithAttrs or WithGroup.
func observes(call *ssa.CallCommon) bool {
	recv := call.Value
	if extract, ok := recv.(*ssa.Extract); ok {
		recv = extract.Tuple
	}
	switch call.Method.Name() {
	case "Error", "Is", "Unwrap":
		assert, ok := recv.(*ssa.TypeAssert)
		return types.Identical(call.Value.Type(), errorType) || ok && types.Identical(assert.X.Type(), errorType)
	case "Value":
		return isNamed(call.Value.Type(), "context", "Context")
	case "WithAttrs", "WithGroup":
		return isNamed(call.Value.Type(), "log/slog", "Handler")
	}
	return false
}

// fillsCache reports whether call is a library's use of a private sync.Once or
// sync.OnceValue, for a function that takes nothing from the caller. Whoever
// calls first, and whenever, the outcome is the same.
func (f *frame) fillsCache(call *ssa.CallCommon) bool {
	if !f.in.Library || call.IsInvoke() {
		return false
	}
	if load, ok := call.Value.(*ssa.UnOp); ok {
		return len(call.Args) == 0 && isPrivate(load.X) && f.in.isOnceValue(load.X.(*ssa.Global))
	}
	return isSync(call, "Do") && isPrivate(call.Args[0])
}

func isPrivate(v ssa.Value) bool {
	g, ok := v.(*ssa.Global)
	return ok && g.Object() != nil && !g.Object().Exported()
}

// isSync reports whether call passes a function without free variables to the
// function or method of package sync that has the given name.
func isSync(call *ssa.CallCommon, name string) bool {
	fn, ok := call.Value.(*ssa.Function)
	if !ok || fn.Object() == nil || fn.Object().Name() != name || fn.Object().Pkg() == nil || fn.Object().Pkg().Path() != "sync" {
		return false
	}
	_, plain := call.Args[len(call.Args)-1].(*ssa.Function)
	return plain
}

// isOnceValue reports whether g is initialized by sync.OnceValue or OnceValues.
func (in *Inferrer) isOnceValue(g *ssa.Global) bool {
	once, ok := in.onceValues[g.Pkg]
	if !ok {
		for _, b := range g.Pkg.Func("init").Blocks {
			for _, instr := range b.Instrs {
				if store, ok := instr.(*ssa.Store); ok {
					if call, ok := store.Val.(*ssa.Call); ok && (isSync(&call.Call, "OnceValue") || isSync(&call.Call, "OnceValues")) {
						once = append(once, store.Addr)
					}
				}
			}
		}
		in.onceValues[g.Pkg] = once
	}
	return slices.Contains(once, ssa.Value(g))
}
