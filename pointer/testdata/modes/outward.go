// A method calls one of another object. That takes two receivers to tell apart,
// and ObjSens makes such a call once for all the contexts of its caller.
package main

type X struct{ _ int }

type Cell struct{ f *X }

func (c *Cell) set(x *X)   { c.f = x }
func (c *Cell) id(x *X) *X { return x }

type Owner struct{ cell *Cell }

func (o *Owner) set(x *X) { o.cell.set(x) }

var common = new(Cell)

func (o *Owner) id(x *X) *X { return common.id(x) }

func main() {
	a := new(X) // @a
	b := new(X) // @b
	p, q := &Owner{new(Cell)}, &Owner{new(Cell)}
	p.set(a)
	q.set(b)
	probe(p.cell.f) // [a] in fullobjsens 1-object; [a b] in objsens

	q.id(b)
	probe(p.id(a)) // [a] in 2-object 3-object; [a b] in 1-object 1H-object fullobjsens
}

func probe(*X) {}
