// The runtime panics even in a program that does not import it.
package main

func main() {
	defer func() { _ = recover().(error).Error() }()
	var s []int
	if len(s) > 0 {
		panic("never")
	}
	_ = s[0]
}
