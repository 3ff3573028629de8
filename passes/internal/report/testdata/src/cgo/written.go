package cgo

import "C"

func bug() {
	bug() // want "bug"
	bug() //aliasvet:ignore typeassert this line
}
