package passes

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/aliasvet/aliasvet/internal/fact"
	"github.com/aliasvet/aliasvet/internal/seal"
	"github.com/google/go-cmp/cmp"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/txtar"
)

// A sealedFact encodes itself.
type sealedFact interface {
	analysis.Fact
	gob.GobEncoder
	gob.GobDecoder
}

// An encodedFact is a fact on its way to an importer.
type encodedFact struct {
	object types.Object // or nil
	typ    reflect.Type
	data   []byte
}

func (f encodedFact) decode() (sealedFact, error) {
	decoded := reflect.New(f.typ.Elem()).Interface().(sealedFact)
	return decoded, decoded.GobDecode(f.data)
}

// A unit is a package for a driver that lets a test come between two packages.
type unit struct {
	analysis.Pass
	imported *types.Package
}

func (u *unit) Import(string) (*types.Package, error) { return u.imported, nil }

func loadUnits(t testing.TB) (lib, main *unit) {
	archive, err := txtar.ParseFile("testdata/facts.txtar")
	if err != nil {
		t.Fatal(err)
	}
	fset := token.NewFileSet()
	lib = loadUnit(t, fset, archive.Files[0], nil)
	return lib, loadUnit(t, fset, archive.Files[1], lib.Pkg)
}

func loadUnit(t testing.TB, fset *token.FileSet, source txtar.File, imported *types.Package) *unit {
	file, err := parser.ParseFile(fset, source.Name+".go", source.Data, parser.ParseComments)
	if err != nil {
		t.Fatal(err)
	}
	u := &unit{imported: imported}
	u.Fset, u.Files, u.Module = fset, []*ast.File{file}, &analysis.Module{Path: source.Name}
	u.TypesInfo = &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Instances: map[*ast.Ident]types.Instance{},
		Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{}, Implicits: map[ast.Node]types.Object{},
		Selections: map[*ast.SelectorExpr]*types.Selection{}, Scopes: map[ast.Node]*types.Scope{},
	}
	if u.Pkg, err = (&types.Config{Importer: u}).Check(source.Name, fset, u.Files, u.TypesInfo); err != nil {
		t.Fatal(err)
	}
	return u
}

// analyze runs the checks, given the facts of the one import.
func (u *unit) analyze(in []encodedFact) (out []encodedFact, findings []string, err error) {
	type key struct {
		object types.Object
		typ    reflect.Type
	}
	facts := make(map[key]analysis.Fact)
	var objectFacts []analysis.ObjectFact
	for _, f := range in {
		decoded, err := f.decode()
		if err != nil {
			return nil, nil, err
		}
		if facts[key{f.object, f.typ}] = decoded; f.object != nil {
			objectFacts = append(objectFacts, analysis.ObjectFact{Object: f.object, Fact: decoded})
		}
	}
	pass := u.Pass
	pass.ResultOf = make(map[*analysis.Analyzer]any)
	pass.AllObjectFacts = func() []analysis.ObjectFact { return objectFacts }
	pass.ImportObjectFact = func(object types.Object, to analysis.Fact) bool {
		f, ok := facts[key{object, reflect.TypeOf(to)}]
		if ok {
			reflect.ValueOf(to).Elem().Set(reflect.ValueOf(f).Elem())
		}
		return ok
	}
	pass.ImportPackageFact = func(_ *types.Package, to analysis.Fact) bool { return pass.ImportObjectFact(nil, to) }
	pass.ExportObjectFact = func(object types.Object, f analysis.Fact) {
		if f, ok := f.(sealedFact); ok {
			data, encodeErr := f.GobEncode()
			out, err = append(out, encodedFact{object, reflect.TypeOf(f), data}), errors.Join(err, encodeErr)
		}
	}
	pass.ExportPackageFact = func(f analysis.Fact) { pass.ExportObjectFact(nil, f) }
	for _, a := range withRequired(nil, All()) {
		pass := pass
		pass.Analyzer = a
		pass.Report = func(d analysis.Diagnostic) {
			findings = append(findings, fmt.Sprint(a.Name, " ", u.Fset.Position(d.Pos).Line))
		}
		result, err := a.Run(&pass)
		if err != nil {
			return nil, nil, err
		}
		pass.ResultOf[a] = result
	}
	slices.SortFunc(out, func(a, b encodedFact) int {
		return strings.Compare(fmt.Sprint(a.typ, a.object), fmt.Sprint(b.typ, b.object))
	})
	return out, findings, err
}

// withRequired appends analyzers to list, each once and after those that it requires.
func withRequired(list, analyzers []*analysis.Analyzer) []*analysis.Analyzer {
	for _, a := range analyzers {
		if !slices.Contains(list, a) {
			list = append(withRequired(list, a.Requires), a)
		}
	}
	return list
}

// libraryFacts returns the library's facts, which are of every type that aliasvet
// has, except a mere mark: that has no bytes to damage.
func libraryFacts(t testing.TB, lib *unit) []encodedFact {
	facts, _, err := lib.analyze(nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, a := range withRequired(nil, All()) {
		for _, f := range a.FactTypes {
			typ := reflect.TypeOf(f)
			ours := strings.Contains(typ.Elem().PkgPath(), "aliasvet")
			if ours && typ.Elem().Size() > 0 && !slices.ContainsFunc(facts, func(f encodedFact) bool { return f.typ == typ }) {
				t.Fatalf("%s is not sealed, or the library does not export one", typ)
			}
		}
	}
	return facts
}

func TestFindingsSurviveEncoding(t *testing.T) {
	lib, main := loadUnits(t)
	_, got, err := main.analyze(libraryFacts(t, lib))
	if err != nil {
		t.Fatal(err)
	}
	slices.Sort(got)
	want := []string{"dyncall 42", "purity 24", "purity 25", "typeassert 31", "typeassert 40", "unclosed 6", "useafterclose 14", "useafterclose 20"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("findings (-want +got):\n%s", diff)
	}
}

func TestDamagedFactsAreRefused(t *testing.T) {
	lib, _ := loadUnits(t)
	for _, f := range libraryFacts(t, lib) {
		for i := range f.data {
			flipped := bytes.Clone(f.data)
			flipped[i] ^= 1 << (i % 8)
			for _, data := range [][]byte{f.data[:i], flipped} {
				if _, err := (encodedFact{f.object, f.typ, data}).decode(); !errors.Is(err, seal.ErrDamaged) {
					t.Fatalf("damage at byte %d of %s gives error %v", i, f.typ, err)
				}
			}
		}
	}
}

// edit applies to a copy of data the edits, each an offset of two bytes and a new value.
func edit(data, edits []byte) []byte {
	data = bytes.Clone(data)
	for ; len(edits) >= 3; edits = edits[3:] {
		data[(int(edits[0])<<8|int(edits[1]))%len(data)] = edits[2]
	}
	return data
}

// forge returns f with the edits, and a checksum that fits. A points-to fact gets
// them in its summaries or, if whole is set, in its compressed package.
func forge(t *testing.T, f encodedFact, whole bool, edits []byte) []byte {
	if !strings.HasPrefix(f.typ.String(), "*pointsto.") {
		data, err := seal.Remove(f.data)
		if err != nil {
			t.Fatal(err)
		}
		return seal.Add(edit(data, edits))
	}
	parsed, err := fact.Parse(f.data)
	if err != nil {
		t.Fatal(err)
	}
	if p := &parsed.Packages[0]; whole {
		p.Packed = fact.Pack(edit(p.Unpack(), edits))
	} else {
		parsed.Summaries, p.Packed = edit(parsed.Summaries, edits), nil
	}
	return parsed.Encode()
}

// FuzzForgedFacts runs the checks on facts that are wrong under a valid checksum.
// The findings may then be anything, but the run must end, and not by a crash.
func FuzzForgedFacts(f *testing.F) {
	lib, main := loadUnits(f)
	facts := libraryFacts(f, lib)
	for i := range facts {
		f.Add(uint8(i), true, []byte{1, 200, 1})
		f.Add(uint8(i), false, []byte{0, 90, 2})
	}
	f.Fuzz(func(t *testing.T, which uint8, whole bool, edits []byte) {
		forged := slices.Clone(facts)
		victim := &forged[int(which)%len(forged)]
		victim.data = forge(t, *victim, whole, edits)
		if _, _, err := main.analyze(forged); err != nil && !errors.Is(err, seal.ErrDamaged) {
			t.Error(err)
		}
	})
}
