package symtype

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"testing"
)

const source = `package p

type I interface{ M(); n(...int) error }
type Value struct{}
func (Value) M() {}
type Ptr struct{}
func (*Ptr) M() {}
func (*Ptr) n(...int) error
type Shadowed struct{ Value; M int }
type Ambiguous struct{ Value; Ptr }
type Deep struct{ Ambiguous; I }
type Indirect struct{ *Ptr }
type Direct struct{ Ptr }
type Left struct{ Direct }
type Middle struct{ Direct }
type Right struct{ Direct }
type Thrice struct{ Left; Middle; Right }
type Loop struct{ *Loop; Value }
type List[T any] struct{ next *List[T]; v [2]T }
func (l *List[E]) Get() E
type Getter[T any] interface{ Get() T }
type Alias = List[byte]
var (
	a List[uint8]
	b Getter[byte]
	c Getter[rune]
	d struct{ Direct }
	e map[string]<-chan []any
	f error
)
`

// TestAgreesWithGoTypes compares identity, method sets and implementation for all pairs of types.
func TestAgreesWithGoTypes(t *testing.T) {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "p.go", source, 0)
	if err != nil {
		t.Fatal(err)
	}
	pkg, err := (&types.Config{IgnoreFuncBodies: true}).Check("example.com/p", fset, []*ast.File{file}, nil)
	if err != nil {
		t.Fatal(err)
	}
	var list []types.Type
	for _, name := range pkg.Scope().Names() {
		typ := pkg.Scope().Lookup(name).Type()
		list = append(list, typ, types.NewPointer(typ))
	}
	conv := NewConverter(fset)
	for _, x := range list {
		var got, want []ID
		for _, sel := range conv.Type(x).Methods() {
			got = append(got, sel.ID)
		}
		for sel := range types.NewMethodSet(x).Methods() {
			want = append(want, conv.ID(sel.Obj()))
		}
		if slices.Sort(want); !slices.Equal(got, want) {
			t.Errorf("%s has methods %v, want %v", x, got, want)
		}
		for _, y := range list {
			if got := conv.Type(x) == conv.Type(y); got != types.Identical(x, y) {
				t.Errorf("%s is identical to %s = %t", x, y, got)
			}
			iface, ok := y.Underlying().(*types.Interface)
			if sx, sy := conv.Type(x), conv.Type(y); ok && !sx.Generic() && !sy.Generic() && sx.Is(sy) != types.Implements(x, iface) {
				t.Errorf("%s implements %s = %t", x, y, sx.Is(sy))
			}
		}
	}
	for name, want := range map[string]string{"a": "p.List[uint8]", "d": "struct{p.Direct}", "e": "map[string]<-chan []any"} {
		if got := conv.Type(pkg.Scope().Lookup(name).Type()).Relative("main"); got != want {
			t.Errorf("type of %s is written %s, want %s", name, got, want)
		}
	}
}
