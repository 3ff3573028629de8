package suite

import (
	"errors"
	"flag"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"slices"

	"github.com/aliasvet/aliasvet/internal/protocol"
	"golang.org/x/tools/go/packages"
)

// CheckProtocols returns an error if a declared protocol names no function, or
// does not fit it. A pass cannot tell: it sees only the packages that it imports.
func (s *Suite) CheckProtocols(dir string, buildFlags []string) error {
	var declared protocol.Flag
	s.flags.VisitAll(func(f *flag.Flag) {
		if value, ok := f.Value.(*protocol.Flag); ok {
			declared = *value
		}
	})
	var paths []string
	for _, d := range declared {
		paths = append(paths, d.Packages()...)
	}
	found, err := Existing(dir, buildFlags, paths)
	if err != nil {
		return err
	}
	var errs []error
	for _, d := range declared {
		one := protocol.Flag{d}
		i := slices.IndexFunc(found, func(pkg *packages.Package) bool { return slices.Contains(d.Packages(), pkg.PkgPath) })
		if i < 0 {
			errs = append(errs, fmt.Errorf("malformed declaration %q in the protocols flag: it names no package by its whole import path", &one))
		} else {
			errs = append(errs, one.Check(declarations(found[i]))...)
		}
	}
	return errors.Join(errs...)
}

// Existing returns the packages that have one of the import paths, and Go files for some platform.
func Existing(dir string, buildFlags, paths []string) ([]*packages.Package, error) {
	if len(paths) == 0 {
		return nil, nil
	}
	pkgs, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedFiles, Dir: dir, BuildFlags: buildFlags}, paths...)
	return slices.DeleteFunc(pkgs, func(pkg *packages.Package) bool { return len(goFiles(pkg)) == 0 }), err
}

// goFiles returns the Go files in the directory of pkg, those of this build first.
func goFiles(pkg *packages.Package) []string {
	names := slices.Clone(pkg.GoFiles)
	entries, _ := os.ReadDir(pkg.Dir) // a missing package has no directory
	for _, entry := range entries {
		if name := filepath.Join(pkg.Dir, entry.Name()); filepath.Ext(name) == ".go" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// declarations returns what pkg declares on any platform, with invalid types for what it imports.
func declarations(pkg *packages.Package) *types.Package {
	fset := token.NewFileSet()
	var files []*ast.File
	for _, name := range goFiles(pkg) {
		if file, _ := parser.ParseFile(fset, name, nil, parser.SkipObjectResolution); file != nil {
			files = append(files, file)
		}
	}
	lenient := types.Config{IgnoreFuncBodies: true, Error: func(error) {}}
	checked, _ := lenient.Check(pkg.PkgPath, fset, files, nil)
	return checked
}
