// Calls that nil reaches on some runs only.
package main

import (
	"errors"
	"io"
	"log"
	"os"
	"strings"

	"fixtures/default/paths/steps"
)

func nothing() {}

func amongSteps(dry bool) {
	steps.RunSome(nothing, steps.When(dry))
	steps.Run(nothing, nothing, steps.When(dry)) // want `leads to steps.go:8, where a call of a func value panics: the value is nil on one of the paths through steps.When`
}

type server struct{ announce func() }

func (s *server) start() {
	s.announce() // want `call of s.announce panics when reached from main.go:\d+: s.announce is nil at that point`
}

func tooLate() {
	s := new(server)
	s.start()
	s.announce = nothing
}

func onOnePath(verbose bool) {
	var out io.Writer
	if verbose {
		out = os.Stderr
	}
	out.Write(nil) // want `call of out.Write panics: out is nil when verbose is false`
}

func open(name string) (io.Closer, error) {
	if name == "" {
		return nil, errors.New("no name")
	}
	return io.NopCloser(nil), nil
}

func goesOnAfterError(name string) {
	c, err := open(name)
	if err != nil {
		log.Print(err)
	}
	c.Close() // want `c is nil when open fails`
}

func usesTooEarly(name string) (int64, error) {
	info, err := os.Stat(name)
	return info.Size(), err // want `info is nil when os.Stat fails`
}

var commands = map[string]func(){"rest": nothing}

func goesOnAfterLookup(name string) {
	command, ok := commands[name]
	if !ok {
		log.Print("no such command")
	}
	command() // want `command is nil when the lookup fails`
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}

var check = must

func checked(name string) {
	a, err := open(name)
	must(err)
	a.Close()
	b, err := open(name)
	check(err)
	b.Close()
	c, _ := open(name)
	c.Close()
}

func sameTest(verbose bool) {
	var out io.Writer
	if verbose {
		out = os.Stderr
	}
	log.Print("working")
	if verbose {
		out.Write(nil)
	}
}

// Each of these takes two coincidences, which the program may know to exclude each other.

func relatedTests(name string) {
	var f func()
	if strings.Contains(name, "/") {
		f = nothing
	}
	if strings.HasPrefix(name, "/") || strings.HasSuffix(name, "/") {
		f()
	}
}

func everyCase(n int) {
	var f func()
	switch n % 2 {
	case 0:
		f = nothing
	case 1:
		f = tooLate
	}
	f()
}

func search(names []string) {
	var found func()
	for _, name := range names {
		if name == "rest" {
			found = nothing
		}
	}
	found()
}

func sureToReturn(names []string, fallback bool) {
	var f func()
	if fallback {
		f = nothing
	}
	for _, name := range names {
		if name == "rest" {
			return
		}
	}
	f()
}

func grandparent(stack []func()) {
	var f func()
	if len(stack) >= 2 {
		f = stack[len(stack)-2]
	}
	f()
}

func longList() {
	var found func()
	for _, n := range []int{1, 2, 3} {
		if n == 3 {
			found = nothing
		}
	}
	found()
}

func previous(lines []string) {
	var flush func()
	for _, line := range lines {
		if strings.HasPrefix(line, " ") {
			flush()
		}
		flush = nothing
	}
}

func main() {
	many := len(os.Args) > 1
	amongSteps(many)
	onOnePath(many)
	goesOnAfterError(os.Args[0])
	goesOnAfterLookup(os.Args[0])
	usesTooEarly(os.Args[0])
	checked(os.Args[0])
	sameTest(many)
	relatedTests(os.Args[0])
	everyCase(len(os.Args))
	search(os.Args)
	sureToReturn(os.Args, many)
	grandparent([]func(){nothing, nothing})
	longList()
	previous(os.Args)
}
