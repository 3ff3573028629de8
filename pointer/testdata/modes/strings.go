// Call strings of growing length. ZCWL has any length, but none within recursion,
// and receivers do not tell apart two calls on one object.
package main

type X struct{ _ int }

func id1(x *X) *X { return x }
func id2(x *X) *X { return id1(x) }
func id3(x *X) *X { return id2(x) }

type T struct{ _ int }

func (t *T) id(x *X) *X { return x }

func loop(x, other *X, n int) *X {
	if n == 0 {
		return x
	}
	loop(other, other, 0)
	return x
}

func main() {
	a := new(X) // @a
	b := new(X) // @b
	id3(b)
	probe(id1(a)) // [a] in 1-call zcwl; [a b] in field-sensitive 3-object
	probe(id2(a)) // [a] in 2-call zcwl; [a b] in 1-call
	probe(id3(a)) // [a] in 3-call zcwl; [a b] in 2-call

	t := new(T)
	t.id(b)
	probe(t.id(a)) // [a] in 1-call; [a b] in 3-object fullobjsens

	probe(loop(a, b, 1)) // [a] in 1-call; [a b] in zcwl
}

func probe(*X) {}
