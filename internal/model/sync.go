package model

import (
	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

func init() {
	define("(*sync.Once).", "Do", func(b *builder) { callValue(b.Builder, b.param(1), b.params[1], nil, nil) })

	// A pool keeps its items in the closure slot of New, beside the function.
	// Boxes and closures never pass for each other.
	define("(*sync.Pool).", "Put", func(b *builder) { b.Store(b.slot(0), b.param(1), b.params[1]) })
	define("(*sync.Pool).", "Get", poolGet)

	define("(*sync.Map).", "Load LoadAndDelete Store LoadOrStore Swap CompareAndSwap", syncMap)
	define("(*sync.Map).", "Delete CompareAndDelete Clear", func(b *builder) { b.unknownResults(0) })
	define("(*sync.Map).", "Range", func(b *builder) {
		key, value := b.Var(), b.Var()
		b.Excuse(key, b.Load(b.slot(0), b.conv.Table.Any()))
		b.Excuse(value, b.Load(b.slot(1), b.conv.Table.Any()))
		callValue(b.Builder, b.param(1), b.params[1], vars(key, value), nil)
	})

	define("(*sync/atomic.Value).", "Load Store Swap CompareAndSwap", cell)
	define("(*sync/atomic.Pointer).", "Load Store Swap CompareAndSwap", cell)

	define("context.", "WithValue", func(b *builder) {
		b.Emit(constraint.Op{Kind: constraint.Attach, Src: b.param(2), Args: vars(b.param(1))})
		b.Escape(b.param(0))
		b.unknownResults(0)
	})

	define("time.", "AfterFunc", func(b *builder) {
		callValue(b.Builder, b.param(1), b.params[1], nil, nil)
		b.unknownResults(0)
	})
	define("runtime.", "KeepAlive", func(*builder) {})
	define("runtime.", "SetFinalizer", func(b *builder) { b.Opaque(constraint.Dependency) })
	define("runtime.", "AddCleanup", func(b *builder) {
		callValue(b.Builder, b.param(1), b.params[1], vars(b.param(2)), nil)
		b.unknownResults(0)
	})
}

func poolGet(b *builder) {
	result, pool := b.Func.Results[0], b.Func.Recv.Elem()
	b.Excuse(result, b.Assert(b.Load(b.slot(0), b.sig.Results()[0]), b.sig.Results()[0]))
	b.Nil(result, b.sig.Results()[0], constraint.Excused)
	for i, field := range pool.Underlying().Members {
		if t := pool.Underlying().Elems[i]; field.ID == "New" {
			callValue(b.Builder, b.Load(b.Field(b.param(0), pool, i), t), t, nil, vars(result))
		}
	}
}

// syncMap models the methods of sync.Map that take a key first and any new
// value last, and return any old value first.
func syncMap(b *builder) {
	empty := b.conv.Table.Any()
	values := b.slot(1)
	if len(b.params) > 2 {
		b.Store(b.slot(0), b.param(1), empty)
		b.Store(values, b.last(), empty)
	}
	if results := b.Func.Results; len(results) == 2 {
		b.Excuse(results[0], b.Load(values, empty))
		b.unknownResults(1)
	} else {
		b.unknownResults(0)
	}
}

// cell models the methods of an atomic variable, which take any new value last.
func cell(b *builder) {
	addr := b.slot(0)
	if len(b.params) > 1 {
		b.Store(addr, b.last(), b.params[len(b.params)-1])
	}
	if results := b.sig.Results(); len(results) > 0 && results[0].Kind != symtype.Basic {
		b.Copy(b.Func.Results[0], b.Load(addr, results[0]))
	} else {
		b.unknownResults(0)
	}
}
