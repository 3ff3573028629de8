package engine

import (
	"go/token"
	"go/types"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/lazy"
	"golang.org/x/tools/go/ssa"
)

// foreign holds the links in a whole program that its SSA does not show: the
// linkname and export directives, and calls from assembly.
// They are read from the source files, as SSA keeps no comments.
//
// The runtime is not followed through them. What it provides under another
// package's name counts as unseen code, like assembly.
type foreign struct {
	links      []linkname
	targets    map[*ssa.Function]*ssa.Function // from a declaration without a body
	shared     map[*ssa.Package][]ssa.Member   // used by C, or a variable with two names
	assembly   map[*ssa.Package]uses           // what it names
	inAssembly map[*ssa.Function]bool
	dirs       map[*ssa.Package]string
}

// A linkname is a directive that gives a member a second name.
type linkname struct {
	local  ssa.Member
	remote string
}

var (
	linknameDirective = lazy.Regexp(`^//go:linkname\s+(\S+)\s+(\S+)`)
	exportDirective   = lazy.Regexp(`^//export\s+(\S+)`)
)

func isRuntime(pkg *ssa.Package) bool {
	path := pkg.Pkg.Path()
	return path == "runtime" || path == "runtime/cgo" || strings.HasPrefix(path, "internal/runtime/")
}

// scan reads the files of a package that declares funcs.
func (p *program) scan(pkg *ssa.Package, funcs []*ssa.Function) {
	if p.dirs == nil {
		p.foreign = foreign{
			targets:    make(map[*ssa.Function]*ssa.Function),
			shared:     make(map[*ssa.Package][]ssa.Member),
			assembly:   make(map[*ssa.Package]uses),
			inAssembly: make(map[*ssa.Function]bool),
			dirs:       make(map[*ssa.Package]string),
		}
	}
	files := sourceFiles(pkg, funcs)
	for _, file := range files {
		if filepath.Ext(file) == ".go" { // unlike what cgo generates
			p.dirs[pkg] = filepath.Dir(file)
		}
	}
	if isRuntime(pkg) || len(pkg.Func("init").Blocks) == 0 {
		return
	}
	if slices.Contains(pkg.Pkg.Imports(), types.Unsafe) { // as the directive requires
		for _, file := range files {
			p.scanDirectives(pkg, file)
		}
	}
	if p.dirs[pkg] != "" && slices.ContainsFunc(funcs, func(fn *ssa.Function) bool { return len(fn.Blocks) == 0 }) {
		p.scanAssembly(pkg)
	}
}

// sourceFiles returns the files that declare something in pkg, sorted.
func sourceFiles(pkg *ssa.Package, funcs []*ssa.Function) []string {
	names := make(map[string]bool)
	add := func(pos token.Pos) {
		if file := pkg.Prog.Fset.File(pos); file != nil {
			names[file.Name()] = true
		}
	}
	for _, member := range pkg.Members {
		add(member.Pos())
	}
	for _, fn := range funcs {
		add(fn.Pos())
	}
	return slices.Sorted(maps.Keys(names))
}

// lines returns the lines of a file that hold mark. A program need not have its files on disk.
func lines(file, mark string) (found []string) {
	text, _ := os.ReadFile(file)
	if text := string(text); strings.Contains(text, mark) {
		for line := range strings.Lines(text) {
			if strings.Contains(line, mark) {
				found = append(found, strings.Clone(line))
			}
		}
	}
	return found
}

func (p *program) scanDirectives(pkg *ssa.Package, file string) {
	for _, line := range lines(file, "//go:linkname") {
		if m := linknameDirective().FindStringSubmatch(line); m != nil && pkg.Members[m[1]] != nil {
			p.links = append(p.links, linkname{pkg.Members[m[1]], m[2]})
		}
	}
	// Cgo's wrapper reads the arguments from unexported fields, which would count as never set.
	for _, line := range lines(file, "//export") {
		if m := exportDirective().FindStringSubmatch(line); m != nil && pkg.Func(m[1]) != nil {
			p.share(pkg.Func(m[1]))
		}
	}
}

// bind resolves the directives.
func (p *program) bind(packages []*ssa.Package) {
	byPath := make(map[string][]*ssa.Package)
	for _, pkg := range packages {
		byPath[pkg.Pkg.Path()] = append(byPath[pkg.Pkg.Path()], pkg)
		if _, vendored, ok := strings.Cut(pkg.Pkg.Path(), "vendor/"); ok {
			byPath[vendored] = append(byPath[vendored], pkg)
		}
		if pkg.Pkg.Name() == "main" {
			byPath["main"] = append(byPath["main"], pkg)
		}
	}
	for _, link := range p.links {
		slash := strings.LastIndexByte(link.remote, '/') + 1
		last, name, _ := strings.Cut(link.remote[slash:], ".")
		var remotes []ssa.Member
		for _, pkg := range byPath[link.remote[:slash]+strings.ReplaceAll(last, "%2e", ".")] {
			if member := linkedMember(pkg, name); member != nil {
				remotes = append(remotes, member)
			}
		}
		if name == "" { // a symbol of C
			p.share(link.local)
		}
		for _, remote := range remotes {
			p.join(link.local, remote)
		}
	}
}

// linkedMember returns the member or method that the linker calls "f", "T.m" or "(*T).m", or nil.
func linkedMember(pkg *ssa.Package, name string) ssa.Member {
	recv, method, ok := strings.Cut(name, ".")
	if !ok {
		return pkg.Members[name]
	}
	if t := pkg.Type(strings.Trim(recv, "(*)")); t != nil {
		obj, _, _ := types.LookupFieldOrMethod(t.Type(), true, pkg.Pkg, method)
		if obj, ok := obj.(*types.Func); ok && pkg.Prog.FuncValue(obj) != nil {
			return pkg.Prog.FuncValue(obj)
		}
	}
	return nil
}

// join makes a and b two names of one thing.
func (p *program) join(a, b ssa.Member) {
	declared, ok := a.(*ssa.Function)
	defined, ok2 := b.(*ssa.Function)
	if !ok || !ok2 {
		// An error that the runtime lends is for a panic, and those are accounted for.
		if !isRuntime(b.Package()) || a.Type().String() != "*error" {
			p.share(a)
			p.share(b)
		}
		return
	}
	if len(declared.Blocks) > 0 {
		declared, defined = defined, declared
	}
	switch {
	case declared == defined || len(declared.Blocks) > 0 || isRuntime(defined.Pkg):
	case isRuntime(declared.Pkg) || p.targets[declared] != nil:
		p.share(defined)
	default:
		p.targets[declared] = defined
	}
}

func (p *program) share(member ssa.Member) {
	if fn, ok := member.(*ssa.Function); !ok || len(fn.Blocks) > 0 {
		p.shared[member.Package()] = append(p.shared[member.Package()], member)
	}
}

// exposed returns what unseen code uses of pkg.
func (p *program) exposed(pkg *ssa.Package) *constraint.Symbols {
	var symbols constraint.Symbols
	for _, member := range p.shared[pkg] {
		p.AddSymbol(&symbols, member)
	}
	return &symbols
}

// isStandard reports whether pkg is part of the Go distribution.
func (p *program) isStandard(pkg *ssa.Package) bool {
	// Every program that can tell where that is has this package, by way of the runtime.
	known := p.dirs[p.prog.ImportedPackage("internal/abi")]
	root := filepath.Dir(filepath.Dir(known))
	return known != "" && p.dirs[pkg] == filepath.Join(root, pkg.Pkg.Path())
}
