package main

import "layers/base"

func main() {
	base.Notify() // want dyncall
}
