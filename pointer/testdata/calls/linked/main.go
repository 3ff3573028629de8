// Calls by way of go:linkname.
package main

import _ "unsafe"

//go:linkname pulled main.target
func pulled(f func())

func target(f func()) { f() }

func callback() {}

func main() { pulled(callback) }
