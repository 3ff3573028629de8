package engine

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/lazy"
	"golang.org/x/tools/go/ssa"
)

// uses holds the names that each symbol of a package's assembly mentions. Under
// "" are those that any may reach: the names in macros and in symbols of one file.
type uses map[string][]string

var assemblySymbol = lazy.Regexp(`([\pL\pN_∕]*)·([\pL\pN_]+)`)

// scanAssembly notes the functions and variables of Go that a package's assembly
// names, for any architecture.
func (p *program) scanAssembly(pkg *ssa.Package) {
	p.assembly[pkg] = make(uses)
	entries, _ := os.ReadDir(p.dirs[pkg])
	for _, entry := range entries {
		if ext := filepath.Ext(entry.Name()); ext == ".s" || ext == ".h" {
			text, _ := os.ReadFile(filepath.Join(p.dirs[pkg], entry.Name())) // a program need not have its files on disk
			p.scanAssemblyFile(pkg, string(text))
		}
	}
}

func (p *program) scanAssemblyFile(pkg *ssa.Package, text string) {
	function, inMacro := "", false
	for line := range strings.Lines(text) {
		line, _, _ = strings.Cut(line, "//")
		line = strings.TrimSpace(line)
		inMacro = inMacro || strings.HasPrefix(line, "#")
		names := ownSymbols(pkg, line)
		for _, name := range names {
			p.mention(pkg.Members[name])
		}
		owner := function
		if isText := strings.HasPrefix(line, "TEXT"); isText || strings.HasPrefix(line, "DATA") || strings.HasPrefix(line, "GLOBL") {
			defined, _, _ := strings.Cut(line, ",")
			if owner = ""; len(ownSymbols(pkg, defined)) > 0 {
				owner, names = names[0], names[1:]
			}
			if isText {
				function = owner
			}
		}
		if _, isVar := pkg.Members[owner].(*ssa.Global); inMacro || isVar {
			owner = ""
		}
		p.assembly[pkg][owner] = append(p.assembly[pkg][owner], names...)
		inMacro = inMacro && strings.HasSuffix(line, `\`)
	}
}

// ownSymbols returns the names of pkg in a line of assembly.
func ownSymbols(pkg *ssa.Package, line string) (names []string) {
	if !strings.Contains(line, "·") {
		return nil
	}
	for _, m := range assemblySymbol().FindAllStringSubmatch(line, -1) {
		if path := strings.ReplaceAll(m[1], "∕", "/"); path == "" || path == pkg.Pkg.Name() || strings.HasSuffix(pkg.Pkg.Path(), path) {
			names = append(names, strings.Clone(m[2]))
		}
	}
	return names
}

// mention notes that assembly defines or uses member, which may be nil.
func (p *program) mention(member ssa.Member) {
	switch member := member.(type) {
	case *ssa.Function:
		p.inAssembly[member] = len(member.Blocks) == 0
	case *ssa.Global:
		p.share(member)
	}
}

// callbacks returns the functions of Go that fn, which has no body, may call.
func (p *program) callbacks(fn *ssa.Function) []constraint.Member {
	if !p.inAssembly[fn] {
		return nil
	}
	var symbols constraint.Symbols
	reached := []string{"", fn.Name()}
	if _, defined := p.assembly[fn.Pkg][fn.Name()]; !defined { // unless by a macro
		reached = append(reached, slices.Sorted(maps.Keys(p.assembly[fn.Pkg]))...)
	}
	for i := 0; i < len(reached); i++ {
		if callee := fn.Pkg.Func(reached[i]); callee != nil && len(callee.Blocks) > 0 {
			p.AddSymbol(&symbols, callee) // any assembly of that name is for another architecture
			continue
		}
		for _, name := range p.assembly[fn.Pkg][reached[i]] {
			if !slices.Contains(reached, name) {
				reached = append(reached, name)
			}
		}
	}
	return symbols.Funcs
}
