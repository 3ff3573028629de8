// The three treatments of fields, one of which is written through its address.
package main

type X struct{ _ int }

type Pair struct{ f, g *X }

func main() {
	p, q := new(Pair), new(Pair)
	addr := &p.f
	*addr = new(X) // @pf
	p.g = new(X)   // @pg
	q.f = new(X)   // @qf
	probe(p.f)     // [pf] in field-sensitive; [pf qf] in field-based; [pf pg] in field-insensitive
}

func probe(*X) {}
