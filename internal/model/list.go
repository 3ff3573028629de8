package model

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// A list.List keeps all its elements in root.next, in no order, and each element
// points back to it. So whichever of them escapes takes the others along.

func init() {
	const list, element = "(*container/list.List).", "(*container/list.Element)."
	assumeList("container/list.", "New", func(b listBuilder) { b.Copy(b.Func.Results[0], b.Alloc(b.list)) })
	assumeList(list, "Init", func(b listBuilder) { b.Copy(b.Func.Results[0], b.param(0)) })
	assumeList(list, "Len MoveAfter MoveBefore MoveToBack MoveToFront", func(b listBuilder) { b.unknownResults(0) })
	assumeList(list, "Front Back", func(b listBuilder) { b.returnOrNil(b.elements(b.param(0))) })
	assumeList(element, "Next Prev", func(b listBuilder) { b.returnOrNil(b.elements(b.lists(b.param(0)))) })
	assumeList(list, "Remove", func(b listBuilder) { b.Copy(b.Func.Results[0], b.values(b.param(1))) })
	assumeList(list, "PushBack PushFront", func(b listBuilder) { b.Copy(b.Func.Results[0], b.insert(b.param(1))) })
	assumeList(list, "InsertAfter InsertBefore", func(b listBuilder) { b.returnOrNil(b.insert(b.param(1))) })
	assumeList(list, "PushBackList PushFrontList", func(b listBuilder) { b.insert(b.values(b.elements(b.param(1)))) })
}

// A listBuilder builds the model of a function of container/list.
type listBuilder struct {
	*builder
	list, element            *symtype.Type
	root, next, owner, value int // indices of fields
}

func assumeList(prefix, names string, model func(listBuilder)) {
	assume(prefix, names, func(b *builder) {
		l := listBuilder{builder: b, list: b.named("container/list", "List"), element: b.named("container/list", "Element")}
		l.root, l.next = fieldIndex(l.list, "container/list.root"), fieldIndex(l.element, "container/list.next")
		l.owner, l.value = fieldIndex(l.element, "container/list.list"), fieldIndex(l.element, "Value")
		if min(l.root, l.next, l.owner, l.value) < 0 {
			b.Opaque(constraint.Dependency)
			return
		}
		model(l)
	})
}

// fieldIndex returns the index of a field of the struct t, or -1 if either is missing.
func fieldIndex(t *symtype.Type, id symtype.ID) int {
	if t == nil {
		return -1
	}
	return slices.IndexFunc(t.Underlying().Members, func(m symtype.Member) bool { return m.ID == id })
}

// head returns the address at which lists keep their elements.
func (b listBuilder) head(lists constraint.Var) constraint.Var {
	return b.Field(b.Field(lists, b.list, b.root), b.element, b.next)
}

func (b listBuilder) elements(lists constraint.Var) constraint.Var {
	return b.Load(b.head(lists), symtype.PointerTo(b.element))
}

func (b listBuilder) lists(elements constraint.Var) constraint.Var {
	return b.Load(b.Field(elements, b.element, b.owner), symtype.PointerTo(b.list))
}

func (b listBuilder) values(elements constraint.Var) constraint.Var {
	return b.Load(b.Field(elements, b.element, b.value), b.conv.Table.Any())
}

// insert adds an element with the value v to the receiver, and returns it.
func (b listBuilder) insert(v constraint.Var) constraint.Var {
	// A copy of a list is still linked to the original.
	lists := b.Var()
	b.Copy(lists, b.param(0))
	b.Copy(lists, b.lists(b.elements(b.param(0))))

	e := b.Alloc(b.element)
	b.Store(b.Field(e, b.element, b.value), v, b.conv.Table.Any())
	b.Store(b.Field(e, b.element, b.owner), lists, symtype.PointerTo(b.list))
	b.Store(b.head(lists), e, symtype.PointerTo(b.element))
	return e
}

func (b listBuilder) returnOrNil(elements constraint.Var) {
	b.Excuse(b.Func.Results[0], elements)
	b.Nil(b.Func.Results[0], b.sig.Results()[0], constraint.Excused)
}
