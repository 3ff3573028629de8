// A field is written through an embedded struct, as it is through a superclass
// in Figure 3 of Milanova and Ryder. One call site is not context enough.
package main

type X struct{ _ int }

type A struct{ f *X }

func (a *A) init(x *X) { a.f = x }

type B struct{ A }

func (b *B) init(x *X) { b.A.init(x) }

type C struct{ A }

func (c *C) init(x *X) { c.A.init(x) }

func main() {
	y := new(X) // @y
	z := new(X) // @z
	w := new(X) // @w
	b, b2, c := new(B), new(B), new(C)
	b.init(y)
	b2.init(w)
	c.init(z)
	probe(c.f) // [z] in 1-object 1-call objsens1 objsens2 objsens fullobjsens default; [w y z] in field-sensitive objsens1+vars=receiver
	probe(b.f) // [y] in 1-object 2-call zcwl objsens1 fullobjsens default; [w y] in 1-call 1H-call
}

func probe(*X) {}
