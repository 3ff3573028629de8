package instancekey_test

import (
	"fmt"
	"maps"

	"github.com/aliasvet/aliasvet/instancekey"
	"golang.org/x/tools/go/ssa"
)

// Constant propagation needs one value for each field of each key.
func Example_constantPropagation() {
	pkg := build(`package p
type T struct{ f int }
func same() int          { p := new(T); q := any(p).(*T); p.f = 1; q.f = 2; return p.f + 1 }
func different() int     { p, q := new(T), new(T); p.f = 1; q.f = 2; return p.f + 1 }
func either(p, q *T) int { p.f = 1; q.f = 2; return p.f + 1 }`)

	keys := instancekey.New(nil)
	for _, name := range []string{"same", "different", "either"} {
		fields := map[instancekey.Key]int64{} // by address
		values := map[ssa.Value]int64{}
		result := "unknown"
		for _, instr := range pkg.Func(name).Blocks[0].Instrs {
			switch instr := instr.(type) {
			case *ssa.Store:
				addr := keys.Strong(instr.Addr)
				maps.DeleteFunc(fields, func(k instancekey.Key, _ int64) bool { return k.MayAlias(addr) })
				fields[addr] = instr.Val.(*ssa.Const).Int64()
			case *ssa.UnOp:
				if n, ok := fields[keys.Strong(instr.X)]; ok {
					values[instr] = n
				}
			case *ssa.BinOp:
				if n, ok := values[instr.X]; ok {
					result = fmt.Sprint(n + instr.Y.(*ssa.Const).Int64())
				}
			}
		}
		fmt.Println(name, result)
	}
	// Output:
	// same 3
	// different 2
	// either unknown
}

// A function changes a field of its parameter if it writes through an alias.
func Example_parameterFields() {
	pkg := build(`package p
type T struct{ f int }
func alias(p *T)    { var box struct{ t *T }; box.t = p; box.t.f = 1 }
func fresh(p *T)    { q := new(T); q.f = p.f }
func other(p, q *T) { q.f = 1 }`)

	keys := instancekey.New(nil)
	for _, name := range []string{"alias", "fresh", "other"} {
		fn := pkg.Func(name)
		param, answer := keys.Strong(fn.Params[0]), "never changes"
		for _, instr := range fn.Blocks[0].Instrs {
			if store, ok := instr.(*ssa.Store); ok {
				switch object := keys.Strong(store.Addr.(*ssa.FieldAddr).X); {
				case object.MustAlias(param):
					answer = "changes"
				case object.MayAlias(param):
					answer = "may change"
				}
			}
		}
		fmt.Println(name, answer, "p.f")
	}
	// Output:
	// alias changes p.f
	// fresh never changes p.f
	// other may change p.f
}
