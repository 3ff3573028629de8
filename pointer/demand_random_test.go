package pointer_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// prelude declares what a random program works with.
const prelude = `package main

import "unsafe"

type (
	inner struct {
		p *node
		Q *node
		f func(*node) *node
	}
	node struct {
		next *node
		Link *node
		in   inner
		arr  [2]inner
		i    walker
		s    []*node
		n    int
	}
	Open   struct{ p, Q *node }
	walker interface {
		walk(*node) *node
		Step(*node) *node
	}
	byValue  struct{ p *node }
	promoted struct{ *node }
	forward  struct{ walker }
	wider    interface {
		walker
		more()
	}
	cell[T any] struct{ v T }
)

func (forward) more()         {}
func (c *cell[T]) swap(v T) T { old := c.v; c.v = v; return old }
func same[T any](v T) T       { return v }
func fresh[T any](T) *node    { return new(node) }

var (
	cond   bool
	global *node
	shared node
	hook   func(*node) *node
)

func leak(any) any
func leakField(**node)
func move(p *int) uintptr { return uintptr(unsafe.Pointer(p)) }
`

// locals are the variables of each random function, in pairs: $n is n0 or n1.
var locals = [][2]string{
	{"n", "*node"}, {"p", "**node"}, {"v", "inner"}, {"q", "*inner"}, {"w", "walker"}, {"a", "any"},
	{"f", "func(*node) *node"}, {"s", "[]*node"}, {"m", "map[*node]*node"}, {"c", "chan *node"},
	{"o", "*Open"}, {"k", "*cell[*node]"},
}

// statements are what a random function does. @ is the number of a function.
var statements = strings.Split(`$n = new(node)
$n = &node{next: $n}
$n = &node{Link: $n, in: $v}
$n = &shared
$n = $n
$n = $n.next
$n.next = $n
$n = $n.Link
$n.Link = $n
$n = $n.in.p
$n.in.p = $n
$n = $n.arr[1].Q
$n.arr[0].Q = $n
*$n = *$n
$p = &$n.next
$p = &$q.p
$p = &$s[0]
$p = &global
$p = new(*node)
$n = *$p
*$p = $n
$q = &$n.in
$q = &$n.arr[0]
$q = &inner{p: $n, f: $f}
$v = *$q
*$q = $v
$v = $n.in
$n.in = $v
$v = inner{p: $n, Q: $n}
$n = $v.p
$n = $q.p
$q.p = $n
$n = $q.Q
$q.f = $f
$f = $q.f
$w = $n
$w = byValue{$n}
$w = &byValue{$n}
$w = promoted{$n}
$w = forward{$w}
$w = $n.i
$n.i = $w
$n = $w.walk($n)
$n = $w.Step($n)
$n = $w.(wider).walk($n)
$n = wider(forward{$w}).Step($n)
$n = $n.walk($n)
$a = $w
$a = $n
$a = $v
$a = $f
$a = $o
$n = $a.(*node)
$v = $a.(inner)
$w, _ = $a.(walker)
$n = $w.(byValue).p
$f = $a.(func(*node) *node)
$f = fn@
$f = $w.walk
$f = $n.Step
{ x := $n; $f = func(y *node) *node { x, y = y, x; return y } }
$n = walker.Step($w, $n)
$n = $f($n)
$n = fn@($n)
$n, $q = g@($p, $f, $v)
defer $f($n)
hook = $f
$n = hook($n)
global = $n
$n = global
$s = []*node{$n}
$s = append($s, $n)
copy($s, $s)
$n = $s[0]
$n.s = $s
$s = $n.s
$m = map[*node]*node{$n: $n}
$n = $m[$n]
for $n = range $m {}
$c = make(chan *node)
$c <- $n
$n = <-$c
$o = &Open{$n, $n}
$n = $o.p
$n = $o.Q
$k = new(cell[*node])
$n = $k.swap($n)
$n = same($n)
$n = fresh($n)
$n = fresh($v)`, "\n")

// hazards are statements that involve unseen code.
var hazards = strings.Split(`$a = leak($a)
leak($n)
leak($f)
$o = leak(nil).(*Open)
leakField($p)
$q = (*inner)(unsafe.Pointer($q))
move(&$n.n)
panic($a)
$a = recover()`, "\n")

// randomProgram returns the source of a program. Its statements are conditional,
// so that each variable may hold all that it was given.
func randomProgram(seed uint64) string {
	const funcs = 2
	r := rand.New(rand.NewPCG(seed, 0))
	var src strings.Builder
	fill := func(text string) string {
		var out strings.Builder
		for i := 0; i < len(text); i++ {
			switch text[i] {
			case '$':
				i++
				fmt.Fprintf(&out, "%c%d", text[i], r.IntN(2))
			case '@':
				fmt.Fprint(&out, r.IntN(funcs))
			default:
				out.WriteByte(text[i])
			}
		}
		return out.String()
	}
	function := func(head, first, last string, size int) {
		fmt.Fprintf(&src, "\nfunc %s {\n", head)
		for _, local := range locals {
			fmt.Fprintf(&src, "\tvar %[1]s0, %[1]s1 %s; _, _ = %[1]s0, %[1]s1\n", local[0], local[1])
		}
		fmt.Fprintf(&src, "\t%s\n\tfor cond {\n", first)
		for range 1 + r.IntN(size) {
			list := statements
			if seed%2 == 1 && r.IntN(40) == 0 {
				list = hazards
			}
			fmt.Fprintf(&src, "\t\tif cond { %s }\n", fill(list[r.IntN(len(list))]))
		}
		fmt.Fprintf(&src, "\t}\n\t%s\n}\n", fill(last))
	}
	src.WriteString(prelude)
	function("main()", "n0, n1 = fn0(new(node)), new(node); g0(&n1, fn1, v0)", "", 100)
	for i := range funcs {
		function(fmt.Sprintf("fn%d(x *node) *node", i), "n0, n1 = x, new(node)", "return $n", 25)
		function(fmt.Sprintf("g%d(p **node, f func(*node) *node, v inner) (*node, *inner)", i), "p0, f0, v0, n0 = p, f, v, new(node)", "return $n, $q", 25)
	}
	for _, method := range []string{"walk", "Step"} {
		function("(r *node) "+method+"(x *node) *node", "n0, n1 = r, x", "return $n", 10)
		function("(r byValue) "+method+"(x *node) *node", "n0, n1 = r.p, x", "return $n", 10)
	}
	return src.String()
}
