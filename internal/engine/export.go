package engine

import (
	"go/token"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/fact"
	"github.com/aliasvet/aliasvet/internal/lower"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/summary"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"golang.org/x/tools/go/ssa"
)

// Fact returns the package's fact. It solves nothing.
func (u *Unit) Fact() *fact.Fact {
	u.init()
	var src *source
	if u.Own {
		src = u.source()
	} else {
		l := lower.New(u.conv, nil)
		l.Standard = func(*ssa.Package) bool { return u.isStandard() }
		src = &source{Lowerer: l, funcs: l.Declare(u.Pkg)}
	}
	summaries := &summary.Set{Body: src.modeled, Imported: u.imports.summary, Trusted: u.isStandard()}

	c := collector{find: summaries.Func, methods: true}
	u.addExports(&c, src)
	f := &fact.Fact{Summaries: fact.EncodeSection(u.Pkg.Prog.Fset, u.path, c.funcs, nil)}
	for _, form := range u.forms {
		if token.IsExported(strings.TrimPrefix(form, "*")) {
			f.Forms = append(f.Forms, form)
		}
	}

	self := u.entry()
	if u.Own {
		self.Packed = fact.Pack(u.wholeSection(src))
	}
	if u.Own || len(self.Imports) > 0 {
		f.Packages = fact.Cap(append(slices.Clip(u.imports.packages), self), u.Cap)
	}
	return f
}

func (u *Unit) isStandard() bool {
	first, _, _ := strings.Cut(u.path, "/")
	return !u.Own && !strings.Contains(first, ".")
}

func (u *Unit) entry() fact.Package {
	self := fact.Package{Path: u.path}
	for _, path := range u.imports.paths {
		if u.imports.lookup(path) != nil {
			self.Imports = append(self.Imports, path)
		}
	}
	return self
}

// OpaqueFact returns the fact of a package that could not be analyzed. It says
// only that the own packages below have an importer that cannot be seen.
func OpaqueFact(path string, facts map[string]*fact.Fact) *fact.Fact {
	u := &Unit{path: path, imports: newImports(symtype.NewTable(), facts)}
	return &fact.Fact{
		Summaries: fact.EncodeSection(nil, path, nil, nil),
		Packages:  fact.Cap(append(u.imports.packages, u.entry()), 0),
	}
}

// addExports adds the functions and methods that an importer can name.
func (u *Unit) addExports(c *collector, src *source) {
	for _, fn := range src.funcs {
		if obj := fn.Object(); obj != nil && obj.Exported() {
			c.add(src.Name(fn))
		}
	}
	for _, symbol := range model.Symbols() {
		if constraint.PkgOf(symbol) == u.path {
			c.add(symbol)
		}
	}
}

// wholeSection encodes what an importer can reach of the package, with the
// summaries of the other packages' functions that it calls.
func (u *Unit) wholeSection(src *source) []byte {
	c := collector{methods: true, find: func(symbol string) *constraint.Func {
		if src.declares(symbol) {
			return src.modeled(symbol)
		}
		return u.orModel(u.imports.summary(symbol), symbol)
	}}
	u.addExports(&c, src)
	c.add(constraint.Init(u.path))
	for _, fn := range src.funcs {
		if fn.Signature.Recv() != nil {
			c.add(src.Name(fn))
		}
	}
	for _, fn := range src.api.Exposed.Funcs {
		c.add(fn.Name)
	}
	return fact.EncodeSection(u.Pkg.Prog.Fset, u.path, c.funcs, src.api)
}

// A collector gathers functions and those that they refer to.
type collector struct {
	find func(symbol string) *constraint.Func

	// methods says to include the methods of the types that are put in interfaces.
	methods bool

	funcs []*constraint.Func
	seen  map[string]bool
	boxed map[*symtype.Type]bool
}

func (c *collector) add(symbol string) {
	if c.seen == nil {
		c.seen, c.boxed = make(map[string]bool), make(map[*symtype.Type]bool)
	}
	for queue := []string{symbol}; len(queue) > 0; queue = queue[1:] {
		if c.seen[queue[0]] {
			continue
		}
		c.seen[queue[0]] = true
		if fn := c.find(queue[0]); fn != nil {
			c.funcs = append(c.funcs, fn)
			queue = slices.AppendSeq(queue, fn.References())
			queue = c.appendMethods(queue, fn)
		}
	}
}

// maxMethods is the most methods that a type may have for them to be passed on.
// Large interfaces are seldom used without importing their package.
const maxMethods = 12

func (c *collector) appendMethods(symbols []string, fn *constraint.Func) []string {
	for i := range fn.Ops {
		op := &fn.Ops[i]
		if !c.methods || op.Kind != constraint.Box || c.boxed[op.Type] {
			continue
		}
		c.boxed[op.Type] = true
		for _, sel := range op.Type.Methods() {
			if !sel.Recv.IsInterface() && (len(op.Type.Methods()) <= maxMethods || op.Types[0].Method(sel.ID) != nil) {
				symbols = append(symbols, sel.Func())
			}
		}
	}
	return symbols
}
