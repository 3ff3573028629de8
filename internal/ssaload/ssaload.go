// Package ssaload builds the SSA of a whole program in less time and memory than
// go/packages and ssautil, for callers that have no use for syntax.
//
// Those keep the syntax and type information of every package until all are
// checked. Here a package is built while its importers are checked, and then
// drops both.
package ssaload

import (
	"context"
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"runtime"
	"sync"

	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/go/ssa"
)

// Mode is what [Build] needs of go/packages.
const Mode = packages.LoadFiles | packages.NeedImports | packages.NeedDeps | packages.NeedTypesSizes | packages.NeedModule

// ErrInvalid says that some package has errors, which go/packages can list.
var ErrInvalid = errors.New("the packages have errors")

// A unit is a package on its way to SSA.
type unit struct {
	*packages.Package
	checked chan struct{} // closed when types is set, or is left nil for an error
	types   *types.Package
	files   []*ast.File
	info    *types.Info
	ssa     *ssa.Package
}

// Build builds pkgs and all that they import, and returns the SSA packages of pkgs.
// The syntax of a function that is not generic is left with an empty body.
func Build(ctx context.Context, pkgs []*packages.Package, mode ssa.BuilderMode) (*ssa.Program, []*ssa.Package, error) {
	prog, units := ssa.NewProgram(token.NewFileSet(), mode), make(map[*packages.Package]*unit)
	for pkg := range packages.Postorder(pkgs) {
		units[pkg] = &unit{Package: pkg, checked: make(chan struct{})}
	}
	cores, ready := make(chan struct{}, runtime.GOMAXPROCS(0)), make(chan *unit, len(units))
	for _, u := range units {
		go func() {
			defer close(u.checked)
			defer func() { ready <- u }() // ahead of its importers
			imports := make(importer)
			for path, pkg := range u.Imports {
				<-units[pkg].checked
				if imports[path] = units[pkg].types; imports[path] == nil {
					return
				}
			}
			cores <- struct{}{}
			if ctx.Err() == nil && len(u.Errors) == 0 {
				u.check(prog.Fset, imports)
			}
			<-cores
		}()
	}

	// No package may be created while another is built, so they go in batches.
	for left := len(units); left > 0; {
		batch := []*unit{<-ready}
		for len(ready) > 0 {
			batch = append(batch, <-ready)
		}
		left -= len(batch)
		for _, u := range batch {
			if u.types == nil {
				return nil, nil, errors.Join(ErrInvalid, context.Cause(ctx))
			}
			u.ssa = prog.CreatePackage(u.types, u.files, u.info, true)
		}
		var builds sync.WaitGroup
		for _, u := range batch {
			builds.Go(u.ssa.Build)
		}
		builds.Wait()
		for _, u := range batch {
			u.trim()
		}
	}
	var roots []*ssa.Package
	for _, pkg := range pkgs {
		roots = append(roots, units[pkg].ssa)
	}
	return prog, roots, nil
}

type importer map[string]*types.Package

func (im importer) Import(path string) (*types.Package, error) {
	if pkg := im[path]; pkg != nil {
		return pkg, nil
	}
	return nil, ErrInvalid
}

// check parses and type-checks the package.
func (u *unit) check(fset *token.FileSet, imports importer) {
	if u.PkgPath == "unsafe" {
		u.types, u.info = types.Unsafe, new(types.Info)
		return
	}
	size := 0
	for _, name := range u.CompiledGoFiles {
		file, err := parser.ParseFile(fset, name, nil, parser.SkipObjectResolution)
		if err != nil {
			return
		}
		u.files, size = append(u.files, file), size+int(file.FileEnd-file.FileStart)
	}
	// The large maps start at about the size that so many bytes of source need.
	u.info = &types.Info{
		Types:        make(map[ast.Expr]types.TypeAndValue, size/16),
		Uses:         make(map[*ast.Ident]types.Object, size/24),
		Defs:         make(map[*ast.Ident]types.Object, size/160),
		Selections:   make(map[*ast.SelectorExpr]*types.Selection, size/160),
		Implicits:    make(map[ast.Node]types.Object),
		Instances:    make(map[*ast.Ident]types.Instance),
		FileVersions: make(map[*ast.File]string),
	}
	config := &types.Config{Importer: imports, Sizes: u.TypesSizes}
	if u.Module != nil && u.Module.GoVersion != "" {
		config.GoVersion = "go" + u.Module.GoVersion
	}
	pkg := types.NewPackage(u.PkgPath, u.Name)
	if types.NewChecker(config, fset, pkg, u.info).Files(u.files) == nil {
		u.types = pkg
	}
}

// trim drops the syntax and type information of a built package, but for those of
// its generic functions, from which importers build instances.
func (u *unit) trim() {
	var generic []*ast.FuncDecl
	for _, file := range u.files {
		for _, decl := range file.Decls {
			if decl, ok := decl.(*ast.FuncDecl); ok && decl.Body != nil {
				if sig := u.info.Defs[decl.Name].Type().(*types.Signature); sig.TypeParams().Len()+sig.RecvTypeParams().Len() > 0 {
					generic = append(generic, decl)
				} else {
					decl.Body.List = nil
				}
			}
		}
	}
	*u.info = subset(u.info, generic)
	u.files, u.info = nil, nil
}

// subset returns the part of info that is about some declarations.
func subset(info *types.Info, decls []*ast.FuncDecl) types.Info {
	part := types.Info{
		Types:      make(map[ast.Expr]types.TypeAndValue),
		Uses:       make(map[*ast.Ident]types.Object),
		Defs:       make(map[*ast.Ident]types.Object),
		Selections: make(map[*ast.SelectorExpr]*types.Selection),
		Implicits:  make(map[ast.Node]types.Object),
		Instances:  make(map[*ast.Ident]types.Instance),
	}
	for _, decl := range decls {
		for node := range ast.Preorder(decl) {
			keep(part.Implicits, info.Implicits, node)
			keep(part.Types, info.Types, node)
			keep(part.Uses, info.Uses, node)
			keep(part.Defs, info.Defs, node)
			keep(part.Instances, info.Instances, node)
			keep(part.Selections, info.Selections, node)
		}
	}
	return part
}

// keep copies the entry of a node, if there is one.
func keep[K interface {
	comparable
	ast.Node
}, V any](dst, src map[K]V, node ast.Node) {
	if key, ok := node.(K); ok {
		if value, ok := src[key]; ok {
			dst[key] = value
		}
	}
}
