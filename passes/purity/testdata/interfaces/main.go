// Interfaces drops the results of dynamic calls.
package main

import (
	"strings"

	"example.test/interfaces/logs"
)

type shape interface {
	scaled(by int) shape
	setName(string)
}

type square struct {
	side int
	name string
}

func (s square) scaled(by int) shape { s.side *= by; return s }
func (s square) setName(name string) { s.name = name }

type circle struct {
	radius int
	name   string
}

func (c *circle) scaled(by int) shape { c.radius *= by; return c }
func (c *circle) setName(name string) { c.name = name }

func onlySquares(s shape) {
	s.scaled(2)    // want `call of s.scaled does nothing: it has no side effects and its result is dropped \(it reaches only square.scaled\)`
	s.setName("a") // want `only a copy`
}

func mixed(s shape) {
	s.scaled(2)
	s.setName("a")
}

type job struct{ log logs.Logger }

func (j *job) tagged(name string) *job { return &job{j.log.Tag("job", name)} }

func run(j *job, clean func(string) string) {
	j.log.Tag("a", "b") // want `it reaches only logs.text.Tag`
	j.tagged("sync")    // want `does nothing`
	clean(" a ")        // want `it reaches only strings.TrimSpace`
}

type observer interface{ started(id int) bool }

type quiet struct{}

func (quiet) started(int) bool { return true }

var hooks []func() int

func notify(o observer) {
	o.started(1)
	for _, hook := range hooks {
		hook()
	}
}

func main() {
	onlySquares(square{})
	mixed(square{})
	mixed(&circle{})
	run(&job{logs.New()}, strings.TrimSpace)
	notify(quiet{})
}
