package htmlreport

import (
	"fmt"
	"go/token"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"unicode/utf16"
)

// A position is a place before and after //line directives apply. The page goes
// by the first, except in the output of cgo, whose input is what it shows.
type position struct{ actual, adjusted token.Position }

func positionOf(fset *token.FileSet, pos token.Pos) position {
	return position{fset.PositionFor(pos, false), fset.Position(pos)}
}

// A file is a source file that the page shows.
type file struct {
	source
	name  string
	lines []int        // the offset of each
	marks map[int]mark // by offset in bytes
}

type mark struct {
	kind   markKind
	answer int
}

// A fileTable names files without giving away where they lie on this machine.
type fileTable struct {
	dir      string            // that names are relative to
	packages map[string]string // import paths by directory
	shown    map[string]*file  // by absolute name
}

// name returns the name of a file under the table's directory, or else under its import path.
func (t *fileTable) name(filename string) string {
	if rel, err := filepath.Rel(t.dir, filename); err == nil && filepath.IsLocal(rel) && t.shown[filename] != nil {
		return filepath.ToSlash(rel)
	}
	return path.Join(t.packages[filepath.Dir(filename)], filepath.Base(filename))
}

// show adds a file to the page.
func (t *fileTable) show(filename string) (*file, error) {
	if f := t.shown[filename]; f != nil {
		return f, nil
	}
	text, err := os.ReadFile(filename)
	if err != nil {
		return nil, err
	}
	f := &file{source: source{Text: string(text)}, lines: []int{0}, marks: make(map[int]mark)}
	for i, b := range text {
		if b == '\n' {
			f.lines = append(f.lines, i+1)
		}
	}
	t.shown[filename] = f
	f.name = t.name(filename)
	return f, nil
}

// checkSize fails if a file is not as long as it was when it was parsed.
func (t *fileTable) checkSize(parsed *token.File) error {
	if f := t.shown[parsed.Name()]; f != nil && len(f.Text) != parsed.Size() {
		return fmt.Errorf("%s changed during the analysis", parsed.Name())
	}
	return nil
}

// locate returns where p is, and its file if the page shows that.
func (t *fileTable) locate(p position) (*file, token.Position) {
	if f := t.shown[p.actual.Filename]; f != nil {
		return f, p.actual
	}
	return t.shown[p.adjusted.Filename], p.adjusted
}

func (t *fileTable) item(text string, p position) item {
	f, posn := t.locate(p)
	if !posn.IsValid() {
		return item{Text: text}
	}
	return item{text, t.name(posn.Filename), posn.Line, f == nil}
}

// offset returns the offset of a position in f, if there is such a place.
func (f *file) offset(posn token.Position) (int, bool) {
	if posn.Line < 1 || posn.Line > len(f.lines) || posn.Column < 1 {
		return 0, false
	}
	offset := f.lines[posn.Line-1] + posn.Column - 1
	return offset, offset < len(f.Text)
}

// finish returns the file in the form that the page carries.
func (f *file) finish() *source {
	last := 0
	for _, offset := range slices.Sorted(maps.Keys(f.marks)) {
		gap := 0
		for _, r := range f.Text[last:offset] {
			gap += utf16.RuneLen(r)
		}
		f.Marks = append(f.Marks, gap, int(f.marks[offset].kind), f.marks[offset].answer)
		last = offset
	}
	return &f.source
}
