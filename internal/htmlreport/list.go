package htmlreport

import (
	"encoding/binary"
	"fmt"
	"iter"
	"slices"

	"github.com/aliasvet/aliasvet/internal/engine"
	"github.com/aliasvet/aliasvet/internal/solve"
)

// The longest lists that the page carries. A function that prints can touch
// tens of thousands of objects, which nobody would read.
const (
	maxObjects = 100
	maxCalls   = 1000
)

// A lister builds the answers of a page, storing equal parts once.
type lister struct {
	solution *engine.Solution
	files    *fileTable
	answers  answers

	entries      map[item]*entry
	byLoc        []*entry
	sectionIndex map[sectionKey]int
	answerIndex  map[answerKey]int
	lists        int // made so far
}

// An entry is an item that a list may hold.
type entry struct {
	item
	file     *file // nil if the page does not show it
	index    int   // in answers.Items, or -1
	lastList int
}

type sectionKey struct{ texts, items string }

type answerKey struct {
	subject  item
	sections string
}

func newLister(s *engine.Solution, files *fileTable) *lister {
	return &lister{
		solution:     s,
		files:        files,
		entries:      make(map[item]*entry),
		sectionIndex: make(map[sectionKey]int),
		answerIndex:  make(map[answerKey]int),
	}
}

func (l *lister) entry(text string, p position) *entry {
	it := l.files.item(text, p)
	if l.entries[it] == nil {
		f, _ := l.files.locate(p)
		l.entries[it] = &entry{item: it, file: f, index: -1}
	}
	return l.entries[it]
}

// objects yields the entry of each location. The contexts of an object share one.
func (l *lister) objects(set solve.Set) iter.Seq[*entry] {
	return func(yield func(*entry) bool) {
		for loc := range set.All() {
			if missing := int(loc) + 1 - len(l.byLoc); missing > 0 {
				l.byLoc = append(l.byLoc, make([]*entry, missing)...)
			}
			if l.byLoc[loc] == nil {
				l.byLoc[loc] = l.describe(loc)
			}
			if !yield(l.byLoc[loc]) {
				return
			}
		}
	}
}

func (l *lister) describe(loc solve.Loc) *entry {
	text := l.solution.Describe(loc)
	if l.solution.Object(loc).Kind != solve.Constant {
		text = shorten(text)
	}
	p := position{adjusted: l.solution.Position(loc)}
	if v := l.solution.Maker(loc); v != nil && l.solution.Fset.Position(v.Pos()) == p.adjusted {
		p = positionOf(l.solution.Fset, v.Pos())
	}
	return l.entry(text, p)
}

// list returns a section with at most limit distinct entries: first those in
// the file here, then those in the rest of the page, then those of libraries.
func (l *lister) list(title string, here *file, limit int, entries iter.Seq[*entry]) section {
	l.lists++
	var ranks [3][]*entry
	total := 0
	for e := range entries {
		if e.lastList == l.lists {
			continue
		}
		e.lastList = l.lists
		total++
		rank := 1
		switch e.file {
		case here:
			rank = 0
		case nil:
			rank = 2
		}
		if len(ranks[rank]) < limit {
			ranks[rank] = append(ranks[rank], e)
		}
	}
	s := section{Title: title}
	for _, rank := range ranks {
		rank = rank[:min(len(rank), limit-len(s.Items))]
		slices.SortFunc(rank, func(a, b *entry) int { return compareItems(a.item, b.item) })
		for _, e := range rank {
			if e.index < 0 {
				e.index = len(l.answers.Items)
				l.answers.Items = append(l.answers.Items, e.item)
			}
			s.Items = append(s.Items, e.index)
		}
	}
	s.More = total - len(s.Items)
	return s
}

// addAnswer returns the index of an answer.
func (l *lister) addAnswer(subject item, sections ...section) int {
	a := answer{Subject: subject}
	for _, s := range sections {
		key := sectionKey{fmt.Sprintln(s.Title, s.More, s.Incomplete, s.Note), keyOf(s.Items)}
		a.Sections = append(a.Sections, intern(l.sectionIndex, &l.answers.Sections, key, s))
	}
	return intern(l.answerIndex, &l.answers.Answers, answerKey{subject, keyOf(a.Sections)}, a)
}

// intern returns the index in table of the element with the given key, which is v if there was none.
func intern[K comparable, V section | answer](index map[K]int, table *[]V, key K, v V) int {
	i, ok := index[key]
	if !ok {
		i = len(*table)
		index[key], *table = i, append(*table, v)
	}
	return i
}

func keyOf(list []int) string {
	var key []byte
	for _, n := range list {
		key = binary.AppendUvarint(key, uint64(n))
	}
	return string(key)
}
