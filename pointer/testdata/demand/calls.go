// Each comment that starts with "calls" lists the targets of the call on its line,
// for the algorithms regular, refined and full. A ? stands for an incomplete answer.
// The fields have different names because match edges join all structs of one shape.
package main

func a() {}
func b() {}

func unseen(any) any

var cond bool

func main() {
	writtenOnce()
	twoObjects()
	twoLevels()
	addressTaken()
	interiorPointer()
	structCopy()
	valueInInterface()
	promotedMethod()
	methodValue()
	capturedVariable()
	containers()
	typeFilter()
	escapedStruct()
	escapedField()
	escapedFunc()
	extendedInterface()
}

type once struct{ first func() }

func writtenOnce() {
	o := &once{a}
	o.first() // calls a | a | a
}

type pair struct{ second func() }

func twoObjects() {
	x, y := &pair{a}, &pair{b}
	x.second() // calls a b | a | a
	y.second() // calls a b | b | b
}

type (
	outer struct{ in *leaf }
	leaf  struct{ third func() }
)

// The first refinement uncovers another match edge.
func twoLevels() {
	x, y := &outer{&leaf{a}}, &outer{&leaf{b}}
	x.in.third() // calls a b | a | a
	y.in.third() // calls a b | b | b
}

type taken struct{ slot func() }

func set(p *func(), f func()) { *p = f }

func addressTaken() {
	x := &taken{a}
	set(&x.slot, b)
	x.slot() // calls a b | a b | a b
}

type (
	whole struct{ left, right part }
	part  struct{ action func() }
)

func (p *part) fill() { p.action = b }

func interiorPointer() {
	w := &whole{part{a}, part{a}}
	w.right.fill()
	w.left.action()  // calls a b | a | a
	w.right.action() // calls a b | a b | a b
}

type copied struct{ clone func() }

func structCopy() {
	x, y := &copied{a}, &copied{b}
	*y = *x
	x.clone() // calls a b | a | a
	y.clone() // calls a b | a b | a b
}

type (
	runner interface{ run() }
	value  struct{ held func() }
	wrap   struct{ runner }
	idle   struct{}
)

func (v value) run() {
	v.held() // calls a b | a | a
}

func (idle) run() {}

func valueInInterface() {
	_ = &value{b}
	var r runner = value{a}
	r.run() // calls run | run | run
}

func promotedMethod() {
	var r runner = &wrap{idle{}}
	r.run() // calls run | run | run
}

func methodValue() {
	var r runner = idle{}
	f := r.run
	f() // calls run | run | run
}

func capturedVariable() {
	f := a
	func() { f = b }()
	f() // calls a b | a b | a b
}

func containers() {
	s, m, c := append([]func(){}, a), map[int]func(){0: b}, make(chan func(), 1)
	c <- s[0]
	(<-c)() // calls a | a | a
	m[0]()  // calls b | b | b
}

type other func()

func typeFilter() {
	var x any = a
	if cond {
		x = other(b)
	}
	x.(func())() // calls a | a | a
}

type mixed struct{ hidden, Visible func() }

func escapedStruct() {
	x, kept := &mixed{a, a}, &mixed{a, b}
	unseen(x)
	x.hidden()     // calls a | a | a
	x.Visible()    // calls ? | ? | ?
	kept.Visible() // calls b | b | b
}

type lent struct{ loan func() }

func escapedField() {
	x, kept := &lent{a}, &lent{b}
	unseen(&x.loan)
	x.loan()    // calls ? | ? | ?
	kept.loan() // calls ? | b | b
}

func escapedFunc() {
	call := func(f func()) {
		f() // calls ? | ? | ?
	}
	call(a)
	unseen(call)
}

func unreachable(f func()) {
	f() // calls ? | ? | ?
}

type (
	taker    interface{ take(func()) }
	bigTaker interface {
		taker
		extra()
	}
	plain     struct{}
	extension struct{ taker }
)

func (plain) take(f func()) {
	f() // calls a b | a b | a b
}

func (extension) extra() {}

// The method is called through an interface that its own type does not implement.
func extendedInterface() {
	plain{}.take(a)
	var t bigTaker = extension{plain{}}
	t.take(b)
}
