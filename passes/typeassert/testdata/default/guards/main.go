// A test of a tag guards an assertion, unless it is known to let the bad value through.
package main

import (
	"errors"
	"os"
	"reflect"
	"strings"
)

type kind int

const (
	text kind = iota
	number
	real
)

type cell struct {
	kind  kind
	name  string
	isInt bool
	value any
}

func byKind(c cell) {
	switch c.kind {
	case number, real:
		_ = c.value.(int)
	}
}

func byName(c cell) {
	if c.name == "int" {
		_ = c.value.(int)
	}
}

func byFlag(c *cell) int {
	if !c.isInt {
		return 0
	}
	return c.value.(int)
}

func byParameter(name string, v any) {
	switch name {
	case "int":
		_ = v.(int)
	}
}

func bySchema(schema map[string]string, v any) {
	if schema["count"] == "int" {
		_ = v.(int)
	}
}

func byReflection(v any) {
	if reflect.TypeOf(v).Kind() == reflect.Int {
		_ = v.(int)
	}
}

func isInt(v any) bool {
	_, ok := v.(int)
	return ok
}

func byHelper(v any) {
	if isInt(v) {
		_ = v.(int)
	}
}

type codeError struct{ code int }

func (codeError) Error() string { return "" }

func hasCode(err error) bool {
	_, ok := err.(codeError)
	return ok
}

func byErrorTest(err error) {
	if hasCode(err) || errors.Is(err, codeError{}) || err == os.ErrExist {
		_ = err.(codeError)
	}
}

type node interface{ parent() *cell }

type (
	leaf   struct{ up *cell }
	branch struct{ up *cell }
)

func (l leaf) parent() *cell   { return l.up }
func (b branch) parent() *cell { return b.up }

func rooted(c *cell) *cell {
	if c.name == "" {
		return nil
	}
	return c
}

func byProperty(n node) {
	if rooted(n.parent()) != nil {
		_ = n.(branch)
	}
}

func byTable(c cell) {
	readers := map[kind]func(any) int{
		text:   func(v any) int { return len(v.(string)) },
		number: func(v any) int { return v.(int) },
	}
	readers[c.kind](c.value)
}

type decoder interface{ decode(v any) int }

type (
	textDecoder   struct{}
	numberDecoder struct{}
)

func (textDecoder) decode(v any) int   { return len(v.(string)) }
func (numberDecoder) decode(v any) int { return v.(int) }

func byMethodTable(c cell) {
	[]decoder{text: textDecoder{}, number: numberDecoder{}}[c.kind].decode(c.value)
}

func mistagged(c cell) {
	if c.kind == number {
		_ = c.value.(int) // want `c.value holds string`
	}
}

// No tag could make this right.
func offByPointer(kind string, v any) {
	if kind == "cell" {
		_ = v.(*cell) // want `v holds cell`
	}
}

func unrelated(v any, line string) {
	for range len(line) {
		if strings.HasPrefix(line, "#") || len(line) > 80 {
			continue
		}
		if _, err := os.Stat(line); err != nil {
			return
		}
		_ = v.(int) // want `v holds string`
	}
}

func asInt(v any) int { return v.(int) } // want `always panics when reached from main.go:\d+: v holds string`

func tryInt(v any) (ok bool) {
	defer func() { ok = recover() == nil }()
	return v.(int) >= 0
}

func main() {
	c := cell{kind: text, name: "text", value: "a"}
	byKind(c)
	byName(c)
	byFlag(&c)
	byParameter("text", "a")
	byReflection("a")
	byHelper("a")
	byErrorTest(errors.New(""))
	byProperty(leaf{&cell{}})
	bySchema(map[string]string{}, "a")
	byTable(c)
	byMethodTable(c)
	mistagged(cell{kind: number, value: "12"})
	unrelated("a", os.Args[0])
	offByPointer(os.Args[0], c)
	asInt(1)
	asInt("2")
	tryInt(1)
	tryInt("2")
}
