// The container of Milanova, Rountev and Ryder. Its arrays are made at one
// place, and stay apart only if their names include the container.
package main

type X struct{ _ int }

type Container struct{ data []*X }

func (c *Container) init(n int) { c.data = make([]*X, n) }
func (c *Container) put(x *X)   { c.data[0] = x }
func (c *Container) get() *X    { return c.data[0] }

func main() {
	c1, c2 := new(Container), new(Container)
	c1.init(100)
	c2.init(200)
	c1.put(new(X))  // @x
	c2.put(new(X))  // @y
	probe(c1.get()) // [x] in 1H-object 1H-call fullobjsens objsens default; [x y] in field-sensitive 1-object 3-object 2-call zcwl objsens2
	probe(c2.get()) // [y] in objsens1+vars=all+depth@p.go:9=2; [x y] in objsens1+vars=all fullobjsens+depth@p.go:9=1 objsens+sites=1
}

func probe(*X) {}
