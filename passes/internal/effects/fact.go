package effects

import (
	"fmt"
	"go/types"
	"maps"
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect"
	"github.com/aliasvet/aliasvet/internal/wire"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// maxPassedOn bounds the bytes of other packages' summaries in Passed.
const maxPassedOn = 256 << 10

type summariesFact struct {
	Funcs     effect.Table
	Promisers []string // the package's own
	Known     []string // those of its imports

	// Methods has a section for each of the package's types, and for each
	// other type that its API leads to.
	Methods []section

	// Passed holds the side-effect-free methods of the user's own packages,
	// nearest first. An interface may bring them anywhere above.
	Passed []section
}

// A section holds summaries from one package or type.
type section struct {
	Name  string
	Table effect.Table
}

func (*summariesFact) AFact() {}

func (f *summariesFact) String() string { return fmt.Sprintf("effects(%d types)", len(f.Methods)) }

func (f *summariesFact) GobEncode() ([]byte, error)  { return wire.Seal(f.code) }
func (f *summariesFact) GobDecode(data []byte) error { return wire.Unseal(data, f.code) }

func (f *summariesFact) code(c *wire.Codec) {
	wire.Text(c, &f.Funcs)
	wire.Slice(c, &f.Promisers, wire.Text)
	wire.Slice(c, &f.Known, wire.Text)
	wire.Slice(c, &f.Methods, codeSection)
	wire.Slice(c, &f.Passed, codeSection)
}

func codeSection(c *wire.Codec, s *section) {
	wire.Text(c, &s.Name)
	wire.Text(c, &s.Table)
}

// export adds the summaries to fact.
func (p *Package) export(pass *analysis.Pass, funcs []*ssa.Function, fact *summariesFact) {
	var harmless effect.Table
	methods := make(map[string]effect.Table)
	for _, fn := range funcs {
		obj, ok := fn.Object().(*types.Func)
		if !ok {
			continue
		}
		recv := effect.Receiver(obj)
		switch {
		case !obj.Exported() && (recv == nil || p.Library):
		case recv == nil:
			fact.Funcs = p.Export(fact.Funcs, fn)
		default:
			entry := p.Export(nil, fn)
			methods[fullName(recv)] = append(methods[fullName(recv)], entry...)
			if !p.Library && p.Of(fn).Impurity() == nil {
				harmless = append(harmless, entry...)
			}
		}
	}
	for _, d := range p.Directives {
		if d.Func != nil {
			if recv := effect.Receiver(d.Func); recv != nil && types.IsInterface(recv.Type()) && isPackageLevel(recv) {
				methods[fullName(recv)] = methods[fullName(recv)].Promise(d.Func)
			}
		}
	}
	for t := range exposedTypes(pass.Pkg) {
		if t.Pkg() != pass.Pkg && isPackageLevel(t) {
			methods[fullName(t)] = p.imports.methods[fullName(t)]
		}
	}
	for _, name := range slices.Sorted(maps.Keys(methods)) {
		if len(methods[name]) > 0 {
			fact.Methods = append(fact.Methods, section{name, methods[name]})
		}
	}
	if len(harmless) > 0 {
		fact.Passed = []section{{pass.Pkg.Path(), harmless}}
	}
	fact.Passed = append(fact.Passed, p.imports.passed...)
}

func isPackageLevel(t *types.TypeName) bool { return t.Pkg() != nil && t.Parent() == t.Pkg().Scope() }
