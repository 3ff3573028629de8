package openworld

type Linked interface{ URL() string }

type page struct{}

func (page) URL() string { return "/" }

type label struct{}

// Every instance of a list has Link, but only some are meant to be asked.
type list[T any] struct{ item T }

func (l *list[T]) Link() Linked { return l.linked() }

func (l *list[T]) linked() Linked { return any(l.item).(Linked) }

func (l *list[T]) Target() string {
	return any(l.item).(Linked).URL() // want `always panics when reached from generic.go:29: any\(l.item\) holds label`
}

type Menu struct{ *list[label] }

type Index struct{ *list[page] }

func Views() (Menu, Index) { return Menu{&list[label]{}}, Index{&list[page]{}} }

func Home() string {
	return (&list[label]{}).Target()
}

func (m Menu) Follow() Linked { return m.Link() }
