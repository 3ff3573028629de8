// The examples of Bodden, Lam and Hendren, with the answers that they give.
package paper

type object struct{ f int }

func probe(int, any) {}
func next() *object
func more() bool
func leak(*object)

// Section 2: a method that is right only if its readers must not alias.
func compareOne(r1, r2 *object) {
	probe(1, r1)
	probe(2, r2) // want may 1
}

// Section 2: closing a copy closes the original.
func closeCopy() {
	r := new(object)
	probe(1, r)
	r2 := r
	probe(2, r2) // want must 1
}

// Section 2: each iteration reads and closes its own reader.
func readerPerIteration() {
	for more() {
		r := new(object)
		probe(1, r) // want weak 1
		probe(2, r) // want weak 1
	}
}

// Figure 1.
func relationships(c bool) {
	v1, v4 := new(object), new(object)
	v2, v3 := v1, v1
	if c {
		v2 = v4
	}
	probe(1, v1)
	probe(2, v2) // want may 1, may 4
	probe(3, v3) // want must 1
	probe(4, v4) // want not 1
}

// Sections 3.1.1 and 3.1.2: a merge makes a new number, which copies share.
func valueNumbering(p bool) {
	i := next()
	probe(1, i)
	j := i
	probe(2, j) // want must 1
	if p {
		i = next()
		probe(3, i) // want may 1
	}
	probe(4, i) // want may 2, may 3
	j = i
	probe(5, j) // want must 4, may 1
}

// Section 3.1.3: i keeps its number, while j is redefined.
func redefinitionInLoops(i *object) {
	for more() {
		probe(1, i) // want must 1
		j := next()
		probe(2, j) // want weak 2
		for more() {
			probe(3, j) // want weak 2
		}
	}
}

// Section 3.2.
func mustNotAlias(p bool) {
	l, m := new(object), new(object)
	probe(4, l)
	probe(6, m) // want not 4
	leak(m)
	if p {
		m = next()
		l = new(object)
		probe(14, l) // want not 4
	}
	probe(16, l) // want may 4, not 6
	probe(17, m) // want may 6
}

var x *object

func f() { x = new(object) }
func g() { x = new(object) }

// Section 4: without strong updates across calls, x may still be what f stored.
func flowInsensitivity() {
	f()
	probe(1, x)
	g()
	probe(2, x) // want may 1
}

// Section 4: a local analysis cannot tell two calls apart.
func twoIterators() {
	probe(1, next())
	probe(2, next()) // want may 1
}

// Section 5: state stored under i is found under j.
func lookupByCopy() {
	i := next()
	probe(1, i)
	j := i
	probe(2, j) // want must 1
}
