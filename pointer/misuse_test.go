package pointer_test

import (
	"context"
	"errors"
	"reflect"
	"testing"

	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/ssa"
)

const small = `package main

type T struct{ p *int }

func (t *T) set(p *int) { t.p = p }

func run(f func(*int), v any) { f(v.(*int)) }

func main() { run(new(T).set, new(int)) }
`

// TestForeignValues checks that nothing is claimed of values that the analysis never saw.
func TestForeignValues(t *testing.T) {
	pkg, other := buildAlone(t, small, 0), buildAlone(t, small, 0)
	demand, err := pointer.NewDemand(pkg)
	if err != nil {
		t.Fatal(err)
	}
	fn := other.Func("run")
	f, v := fn.Params[0], fn.Params[1]
	assert, call := fn.Blocks[0].Instrs[0].(*ssa.TypeAssert), fn.Blocks[0].Instrs[1].(*ssa.Call)
	for name, r := range map[string]*pointer.Result{"another program's": analyze(t, "", pkg), "zero": new(pointer.Result)} {
		_, callees := r.Callees(call)
		_, dynamic := r.DynamicTypes(v)
		_, pairs := r.DefUses(fn, pointer.Plain)
		for query, claims := range map[string]bool{
			"PointsTo":      r.PointsTo(v).Complete,
			"MayAlias":      !r.MayAlias(v, assert),
			"Callees":       callees,
			"DynamicTypes":  dynamic,
			"DefUses":       pairs,
			"Effects":       r.Effects(fn).Mod.Complete || r.Effects(call).Use.Complete,
			"EffectsOn":     r.EffectsOn(fn, pointer.Object{}).Mod.Complete,
			"MayModify":     !r.MayModify(call, assert),
			"WhyIncomplete": len(r.WhyIncomplete(f)) > 0,
		} {
			if claims {
				t.Errorf("%s of the %s result claims to know", query, name)
			}
		}
	}
	var search pointer.Search
	if _, complete := demand.Callees(call, search); complete || demand.PointsTo(v, search).Complete ||
		!demand.MayAlias(v, assert, search) || !demand.MayFail(assert, search) {
		t.Error("a query on demand claims to know")
	}
}

func TestZeroObject(t *testing.T) {
	var o pointer.Object
	if o.Value() != nil || o.Position().Line != 0 || o.Path() != "" || o.String() != "" || o.Escapes() {
		t.Errorf("the zero Object is %q", o)
	}
}

// TestNoInternalFields guards the types that are defined as internal ones.
func TestNoInternalFields(t *testing.T) {
	for _, typ := range []reflect.Type{reflect.TypeFor[pointer.Result](), reflect.TypeFor[pointer.Demand]()} {
		for field := range typ.Fields() {
			if field.IsExported() {
				t.Errorf("%s exports the field %s", typ, field.Name)
			}
		}
	}
}

func TestCanceledBeforehand(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := pointer.Analyze(ctx, pointer.Config{Packages: []*ssa.Package{buildAlone(t, small, 0)}}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the analysis to be canceled", err)
	}
}
