package operand

import (
	"go/token"
	"slices"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"golang.org/x/tools/go/ssa"
)

// A Read is an assertion of a value that was stored where no path can see. It
// says which of the stored values get there unguarded, for a check to compare
// with what the program stores.
type Read struct {
	Pos  token.Pos // of the assertion
	Kind ReadKind

	Name string // the constant key in Go syntax, with "" for zero, or the field
	Tags []Tag  // what the struct that has the field is known to be
}

// A ReadKind says which values a [Read] gets.
type ReadKind uint8

const (
	AnyElement ReadKind = iota // every element of a slice, channel or map
	Entry                      // that of a map under one key
	Row                        // a field of the structs that have certain tags
)

// A Tag says that a field is, or is not, a constant, which is "" for zero.
type Tag struct {
	Field, Value string
	Equal        bool
}

// noteRead records how the path comes by k, which it knows nothing about.
func (o *observer) noteRead(st *paths.State, k *key.Key, ev paths.Event) {
	prop := o.rule.proposals.of(ev.Site, ev.Name)
	if prop == nil || !prop.Site.Pos.IsValid() || ev.Name == called || st.Truth(o.Passes(k, ev.Name)) != paths.Undecided {
		return
	}
	add := func(r Read) {
		r.Pos = prop.Site.Pos
		o.rule.findings.Reads = append(o.rule.findings.Reads, r)
	}
	operand, _ := o.operandOf(o.Instr)
	if def, ok := operand.(ssa.Instruction); ok && ev.Pos == prop.Site.Pos && gotypes.Container(operand) != nil &&
		o.forks.Lead(def.Block(), o.Instr.Block(), nil) {
		add(Read{Kind: AnyElement})
	}
	if !prop.otherType || len(ev.If) > 0 {
		return
	}
	if k.Op == key.Load && k.A.Op == key.Index && k.A.B.IsConstant() {
		if !slices.ContainsFunc(st.Conditions, func(c paths.Condition) bool { return c.Key.Op == key.Is && c.Key.A == k }) {
			add(Read{Kind: Entry, Name: k.A.B.Name})
		}
	} else if row, field := fieldOf(k); row != nil {
		if tags, ok := o.tagsOf(st, row); ok {
			add(Read{Kind: Row, Name: field, Tags: tags})
		}
	}
}

// fieldOf returns the struct, or its address, and the field if k is a field's value.
func fieldOf(k *key.Key) (row *key.Key, field string) {
	switch {
	case k.Op == key.Select:
		return k.A, k.Name
	case k.Op == key.Load && k.A.Op == key.Field:
		return k.A.A, k.A.Name
	}
	return nil, ""
}

// tagOf returns what it says of row that cond is not zero, if cond compares one of
// its fields with a constant.
func tagOf(cond, row *key.Key) (Tag, bool) {
	var tag Tag
	negated := false
	for ; cond.Op == key.Not; cond = cond.A {
		negated = !negated
	}
	if cond.Op == key.Equal && cond.B.IsConstant() {
		tag.Value, tag.Equal, cond = cond.B.Name, true, cond.A
	}
	holder, field := fieldOf(cond)
	tag.Field, tag.Equal = field, tag.Equal != negated
	return tag, holder == row
}

// tagsOf returns the path's tests of the fields of row, and whether they alone
// choose the structs that get to the current instruction.
func (o *observer) tagsOf(st *paths.State, row *key.Key) (tags []Tag, ok bool) {
	for _, c := range st.Conditions {
		if tag, ok := tagOf(c.Key, row); ok && c.Truth == paths.Undecided {
			return nil, false
		} else if ok {
			tag.Equal = tag.Equal == (c.Truth == paths.Yes)
			tags = append(tags, tag)
		}
	}
	start := o.Fn.Blocks[0]
	if loop := o.outermostLoop(o.Instr.Block()); loop != nil && row.Op == key.Index {
		start = loop
	} else if !slices.ContainsFunc(tags, func(tag Tag) bool { return tag.Equal }) {
		return nil, false // a caller may have chosen the struct
	}
	return tags, o.forks.Lead(start, o.Instr.Block(), func(cond *key.Key) bool {
		_, isTag := tagOf(cond, row)
		return isTag
	})
}
