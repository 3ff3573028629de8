package typeassert

import (
	"fmt"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/engine"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/passes/internal/operand"
	"github.com/aliasvet/aliasvet/passes/internal/verdict"
	"golang.org/x/tools/go/ssa"
)

// This file finds one bad value among good ones in a table or a collection. No
// path leads from the store to the assertion, so it takes three things: the store
// of a value whose static type fails, a points-to set that connects the two, and a
// path on which the assertion takes that very entry, row or element.

// A store puts a value of a known type in an interface in memory.
type store struct {
	instr ssa.Instruction
	value ssa.Value  // the interface
	typ   types.Type // before it was converted
	into  ssa.Value  // the struct, slice, map or channel
}

// stores are those of the package, leaving out its tests.
type stores struct {
	entries map[string][]store // by constant key
	rows    map[string][]store // by field
	errors  []store            // of an error, where another branch stores something else
	sifters []*ssa.TypeAssert  // the comma-ok assertions and cases
}

func (c checker) indexStores() *stores {
	all := &stores{entries: make(map[string][]store), rows: make(map[string][]store)}
	for _, fn := range c.Code.Funcs {
		if gotypes.InTestFile(c.Pass.Fset, fn.Pos()) {
			continue
		}
		var elements []store
		for instr := range gotypes.Instructions(fn) {
			if assert, ok := instr.(*ssa.TypeAssert); ok && assert.CommaOk {
				all.sifters = append(all.sifters, assert)
			} else if s, ok := all.add(instr); ok {
				elements = append(elements, s)
			}
		}
		for _, s := range elements {
			if isError(s.typ) && slices.ContainsFunc(elements, s.isAlternativeTo) {
				all.errors = append(all.errors, s)
			}
		}
	}
	return all
}

// add indexes the store that instr makes to an entry or row. If that is to some
// element of a collection, it returns it instead.
func (all *stores) add(instr ssa.Instruction) (s store, isElement bool) {
	var index map[string][]store
	var name string
	switch instr := instr.(type) {
	case *ssa.Send:
		s.value, s.into = instr.X, instr.Chan
	case *ssa.MapUpdate:
		s.value, s.into = instr.Value, instr.Map
		if text, ok := constantText(instr.Key); ok {
			index, name = all.entries, text
		}
	case *ssa.Store:
		switch addr := instr.Addr.(type) {
		case *ssa.FieldAddr:
			s.value, s.into = instr.Val, addr.X
			index, name = all.rows, gotypes.Field(addr.X.Type(), addr.Field).Name()
		case *ssa.IndexAddr:
			s.value, s.into = instr.Val, appendedTo(addr.X)
		}
	}
	switch v := s.value.(type) {
	case *ssa.MakeInterface:
		s.typ = v.X.Type()
	case *ssa.ChangeInterface:
		s.typ = v.X.Type()
	default:
		return s, false
	}
	if s.instr = instr; index != nil {
		index[name] = append(index[name], s)
	}
	return s, index == nil
}

// appendedTo returns the result of append if array holds its operands, and otherwise array.
func appendedTo(array ssa.Value) ssa.Value {
	if alloc, ok := array.(*ssa.Alloc); ok && alloc.Comment == "varargs" {
		for _, use := range *alloc.Referrers() {
			if slice, ok := use.(*ssa.Slice); ok && len(*slice.Referrers()) == 1 {
				if call, ok := (*slice.Referrers())[0].(*ssa.Call); ok && call.Call.Value.Name() == "append" {
					return call
				}
			}
		}
	}
	return array
}

// constantText returns a constant as an [operand.Read] spells it.
func constantText(v ssa.Value) (string, bool) {
	c, ok := v.(*ssa.Const)
	if !ok {
		return "", false
	}
	return key.NewTable(nil).Compute(c, nil).Name, true
}

func isError(t types.Type) bool { return types.Implements(t, errorInterface) }

// isAlternativeTo reports whether another branch stores something else than s in a collection of its type.
func (s store) isAlternativeTo(other store) bool {
	a, b := s.instr.Block(), other.instr.Block()
	return !isError(other.typ) && types.Identical(s.into.Type(), other.into.Type()) && !a.Dominates(b) && !b.Dominates(a)
}

// checkReads reports the assertions that take a stored value of another type.
func (c checker) checkReads() {
	reads := c.Paths().Reads
	if len(reads) == 0 {
		return
	}
	all := c.indexStores()
	for _, read := range reads {
		if assert, ok := c.Instr(read.Pos).(*ssa.TypeAssert); ok && !c.IsReported(read.Pos) {
			if s, ok := c.badStore(all, read, assert); ok {
				c.reportStore(s, assert)
			}
		}
	}
}

// badStore returns a store whose value a read gets, and that fails its assertion.
func (c checker) badStore(all *stores, read operand.Read, assert *ssa.TypeAssert) (store, bool) {
	fails := func(s store) bool { return excludes(s.typ, assert.AssertedType) }
	reaches := func(s store) bool { return c.share(s.value, assert.X) }
	sifted := func(s store) bool {
		return slices.ContainsFunc(all.sifters, func(t *ssa.TypeAssert) bool {
			return (!excludes(s.typ, t.AssertedType) || t.Parent() == assert.Parent()) && c.share(s.value, t.X)
		})
	}
	var candidates []store
	switch read.Kind {
	case operand.Entry:
		// A good value under the same key may replace the bad one, or be in another map.
		if candidates = all.entries[read.Name]; slices.ContainsFunc(candidates, func(s store) bool { return !fails(s) && reaches(s) }) {
			return store{}, false
		}
	case operand.Row:
		candidates = all.rows[read.Name]
		reaches = func(s store) bool { return hasTags(s.into, read.Tags) && c.share(s.value, assert.X) }
	case operand.AnyElement:
		// An error is often unknown, so it is the collection that connects them.
		candidates = all.errors
		reaches = func(s store) bool { return c.share(s.into, gotypes.Container(assert.X)) }
		sifted = func(s store) bool {
			return slices.ContainsFunc(all.sifters, func(t *ssa.TypeAssert) bool {
				from := gotypes.Container(t.X)
				return from != nil && c.share(s.into, from) || c.share(s.value, t.X) || from == nil && c.share(assert.X, t.X)
			})
		}
	}
	i := slices.IndexFunc(candidates, func(s store) bool { return fails(s) && reaches(s) && !sifted(s) })
	if i < 0 {
		return store{}, false
	}
	return candidates[i], true
}

// hasTags reports whether the literal at addr is known to have the given tags.
func hasTags(addr ssa.Value, tags []operand.Tag) bool {
	switch addr.(type) {
	case *ssa.Alloc, *ssa.IndexAddr:
	default:
		return false
	}
	fields := make(map[string]ssa.Value)
	for _, use := range *addr.Referrers() {
		if field, ok := use.(*ssa.FieldAddr); ok {
			name := gotypes.Field(addr.Type(), field.Field).Name()
			set, ok := (*field.Referrers())[0].(*ssa.Store)
			if !ok || fields[name] != nil {
				return false
			}
			fields[name] = set.Val
		} else if set, ok := use.(*ssa.Store); ok && set.Addr == addr {
			return false
		}
	}
	return !slices.ContainsFunc(tags, func(tag operand.Tag) bool {
		text, known := constantText(fields[tag.Field])
		return !known && fields[tag.Field] != nil || (text == tag.Value) != tag.Equal
	})
}

// share reports whether two values are known to hold a box or point to an object in common.
func (c checker) share(a, b ssa.Value) (common bool) {
	(*engine.Result)(c.Code.Pointer).Use(func(s *engine.Solution) {
		few, _ := s.Value(a)
		many, _ := s.Value(b)
		for l := range few.All() {
			o := s.Object(l)
			common = common || o != nil && o.Kind != solve.External && many.Has(l)
		}
	})
	return common
}

func (c checker) reportStore(s store, assert *ssa.TypeAssert) {
	fault, at := c.At(assert.Pos(), catStored), c.Place(s.instr.Pos())
	if !at.IsValid() {
		at = c.Place(s.into.Pos())
	}
	value, _ := c.Operand(fault)
	c.Report(fault, "type assertion panics for one of its values",
		fmt.Sprintf("%s may be the %s stored at %s, which is no %s", value, c.GoType(s.typ), at, c.GoType(assert.AssertedType)),
		verdict.Step(at, "a value of type %s is stored", c.GoType(s.typ)))
}
