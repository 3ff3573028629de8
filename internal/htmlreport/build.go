package htmlreport

import (
	"cmp"
	"context"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/engine"
	"github.com/aliasvet/aliasvet/internal/finding"
	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/packages"
)

// A Config says what a page is about.
type Config struct {
	Title string
	Mode  string // of the pointer analysis
	Dir   string // that file names are relative to

	// Packages are those that were analyzed. The page shows the ones among them
	// and their dependencies that Shows accepts, which need SSA in debug mode.
	Packages []*packages.Package
	Shows    func(*packages.Package) bool

	Findings *Findings
	Result   *pointer.Result
}

// New reads the source and asks the analysis all that the page can answer.
// If ctx is done first, it returns the cause.
func New(ctx context.Context, config Config) (*Page, error) {
	files := &fileTable{dir: config.Dir, packages: make(map[string]string), shown: make(map[string]*file)}
	var shown []*packages.Package
	for pkg := range packages.Postorder(config.Packages) {
		for _, name := range pkg.GoFiles {
			files.packages[filepath.Dir(name)] = strings.TrimSuffix(pkg.PkgPath, "_test")
		}
		if config.Shows(pkg) {
			shown = append(shown, pkg)
			if err := showPackage(files, pkg); err != nil {
				return nil, err
			}
		}
	}
	findings, err := config.Findings.show(files)
	if err != nil {
		return nil, err
	}
	p := &Page{index: index{Title: config.Title, Mode: config.Mode, Files: []string{}, Findings: findings}}
	(*engine.Result)(config.Result).Use(func(s *engine.Solution) { p.answers = explore(ctx, s, files, shown) })
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	for _, f := range slices.SortedFunc(maps.Values(files.shown), func(a, b *file) int { return compareNames(a.name, b.name) }) {
		p.index.Files = append(p.index.Files, f.name)
		p.sources = append(p.sources, f.finish())
	}
	return p, nil
}

func showPackage(files *fileTable, pkg *packages.Package) error {
	for _, name := range pkg.GoFiles {
		if _, err := files.show(name); err != nil {
			return err
		}
	}
	for _, syntax := range pkg.Syntax {
		if err := files.checkSize(pkg.Fset.File(syntax.FileStart)); err != nil {
			return err
		}
	}
	return nil
}

// show returns the findings in order, and adds the files that only they need.
func (f *Findings) show(files *fileTable) ([]pageFinding, error) {
	for _, d := range f.list {
		for _, step := range append([]finding.Remark{{Pos: d.Pos}}, d.Steps...) {
			r := f.position(step.Pos)
			// A //line directive may name any file at all, so read only those that were checked.
			for _, name := range []string{r.actual.Filename, r.adjusted.Filename} {
				if pkg, ok := f.files[name]; ok && files.shown[name] == nil {
					files.packages[filepath.Dir(name)] = strings.TrimSuffix(pkg, "_test")
					test, err := files.show(name)
					if err != nil {
						return nil, err
					}
					test.Unexplored = true
				}
			}
		}
	}
	list := []pageFinding{}
	for _, d := range f.list {
		found := pageFinding{Check: d.Check, Severity: d.Severity.String(), Item: files.item(d.Message, f.position(d.Pos))}
		for _, step := range d.Steps {
			found.Steps = append(found.Steps, files.item(step.Text, f.position(step.Pos)))
		}
		list = append(list, found)
	}
	slices.SortFunc(list, func(a, b pageFinding) int { return compareItems(a.Item, b.Item) })
	return list, nil
}

// compareNames keeps the files of a directory together.
func compareNames(a, b string) int {
	dirA, baseA := path.Split(a)
	dirB, baseB := path.Split(b)
	return cmp.Or(strings.Compare(dirA, dirB), strings.Compare(baseA, baseB))
}

func compareItems(a, b item) int {
	return cmp.Or(compareNames(a.File, b.File), a.Line-b.Line, strings.Compare(a.Text, b.Text))
}
