package copies

type link struct {
	name  string
	index int
}

func number(links []link, indices map[string]int) {
	for _, l := range links {
		l.index = indices[l.name] // want `assignment to l.index is lost: l is a copy`
	}
}

func numberAndStore(links []link) {
	for i, l := range links {
		l.index = i
		links[i] = l
	}
}

func numberAndPrint(links []link) {
	for i, l := range links {
		l.index = i
		println(l.index)
	}
}

func withIndex(i int) func(link) {
	return func(l link) {
		l.index = i // want `assignment to l.index is lost`
	}
}
