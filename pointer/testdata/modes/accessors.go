// A setter and a getter. ObjSens1 keeps the fields apart but merges what the
// getter returns, which ObjSens2 does not.
package main

type X struct{ _ int }

type Y struct{ f *X }

func (y *Y) set(x *X) { y.f = x }
func (y *Y) get() *X  { return y.f }

func main() {
	y1, y2 := new(Y), new(Y)
	y1.set(new(X)) // @x1
	y2.set(new(X)) // @x2
	y2.get()
	probe(y1.f)     // [x1] in objsens1 objsens2 1-object 1-call; [x1 x2] in field-sensitive
	probe(y1.get()) // [x1] in objsens2 objsens fullobjsens 1-object 1-call; [x1 x2] in objsens1
}

func probe(*X) {}
