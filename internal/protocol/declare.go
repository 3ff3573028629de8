package protocol

import (
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/directive"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/lazy"
)

// A Declaration is one thing that a user says a function does.
type Declaration struct {
	Verb  string // opens, closes, uses or keeps
	Func  string
	Param string // empty for the receiver, or the only parameter
}

// Compare orders declarations.
func (d Declaration) Compare(e Declaration) int {
	return cmp.Or(cmp.Compare(d.Func, e.Func), cmp.Compare(d.Verb, e.Verb), cmp.Compare(d.Param, e.Param))
}

// readings returns each [FuncName] that d.Func may stand for. A method may be
// written with or without its star, or as go doc takes it: example.com/pool.Lease.Return.
// That may also be a function, since an import path can hold dots.
func (d Declaration) readings() (names []string) {
	receiver, method, ok := strings.Cut(strings.TrimLeft(d.Func, "(*"), ").")
	if !ok {
		names = append(names, d.Func)
		receiver, method = splitType(d.Func).pkg, splitType(d.Func).name
		if !token.IsIdentifier(splitType(receiver).name) || splitType(receiver).pkg == "" {
			return names
		}
	}
	return append(names, "(*"+receiver+")."+method, "("+receiver+")."+method)
}

// Packages returns the import paths of which one must hold the function.
func (d Declaration) Packages() (paths []string) {
	for _, name := range d.readings() {
		paths = append(paths, gotypes.PackageOf(name))
	}
	return slices.Compact(paths)
}

var pseudoMethods = map[string]string{"closes": Close, "uses": Use, "keeps": Keep}

func isVerb(s string) bool { return s == "opens" || pseudoMethods[s] != "" }

// addTo adds the declaration to f, the effects of a function with signature sig.
func (d Declaration) addTo(f *Func, sig *types.Signature) error {
	if d.Verb == "opens" {
		if d.Param != "" {
			return errors.New("opens takes no argument")
		}
		if sig.Results().Len() == 0 || IsError(sig.Results().At(0).Type()) {
			return errors.New("opens needs a function whose first result is the resource")
		}
		f.Opens = []Opening{{Protocol: Declared}}
		return nil
	}
	params := paramsOf(sig)
	arg := slices.IndexFunc(params, func(v *types.Var) bool { return v.Name() == d.Param })
	switch {
	case d.Param == "" && (sig.Recv() != nil || len(params) == 1):
		arg = 0
	case d.Param == "":
		return fmt.Errorf("%s needs the name of a parameter", d.Verb)
	case arg < 0 && d.Verb == "keeps" && d.Param == "result" && sig.Results().Len() > 0:
		return nil // like any declaration, it takes the place of what was inferred
	case arg < 0:
		return fmt.Errorf("there is no parameter named %q", d.Param)
	}
	call := Call{Arg: arg, Method: pseudoMethods[d.Verb]}
	if call.Method == Use {
		f.Calls = slices.Insert(f.Calls, 0, call) // before any close
	} else {
		f.Calls = append(f.Calls, call)
	}
	return nil
}

func paramsOf(sig *types.Signature) (params []*types.Var) {
	if sig.Recv() != nil {
		params = append(params, sig.Recv())
	}
	return slices.AppendSeq(params, sig.Params().Variables())
}

// IsError reports whether t is the type error.
func IsError(t types.Type) bool { return types.Unalias(t) == errorType }

var errorType = types.Universe.Lookup("error").Type()

// A Set is some declarations.
type Set struct {
	declared map[string][]Declaration
	packages map[string]bool // that have declarations
}

// NewSet returns the set of decls.
func NewSet(decls []Declaration) *Set {
	s := &Set{declared: map[string][]Declaration{}, packages: map[string]bool{}}
	for _, d := range decls {
		for _, name := range d.readings() {
			s.declared[name] = append(s.declared[name], d)
			s.packages[gotypes.PackageOf(name)] = true
		}
	}
	return s
}

// Declares reports whether t may be a declared resource: one with a declared
// method, or that a declared function of its package takes or returns.
func (s *Set) Declares(t *types.Named) bool {
	pkg := t.Obj().Pkg()
	if pkg == nil || !s.packages[pkg.Path()] {
		return false
	}
	isT := func(v *types.Var) bool {
		if v == nil {
			return false
		}
		elem := types.Unalias(v.Type())
		if ptr, ok := elem.(*types.Pointer); ok {
			elem = types.Unalias(ptr.Elem())
		}
		named, ok := elem.(*types.Named)
		return ok && named.Obj() == t.Obj()
	}
	for name, decls := range s.declared {
		fn := lookup(pkg, name)
		if fn == nil {
			continue
		}
		f, sig := new(Func), fn.Signature()
		for _, d := range decls {
			_ = d.addTo(f, sig)
		}
		if len(f.Opens) > 0 && isT(sig.Results().At(0)) ||
			slices.ContainsFunc(f.Calls, func(c Call) bool { return isT(paramsOf(sig)[c.Arg]) }) {
			return true
		}
	}
	return false
}

// Func returns the declared effects of the named function, or nil if it has
// none. Declarations count only if sig, the function's signature, is given.
func (s *Set) Func(name string, sig *types.Signature) *Func {
	decls := s.declared[name]
	if len(decls) == 0 || sig == nil {
		return nil
	}
	f := new(Func)
	for _, d := range decls {
		_ = d.addTo(f, sig) // reported by Directives or Flag.Check
	}
	return f
}

// A Problem is a malformed declaration.
type Problem struct {
	Pos     token.Pos
	Message string
}

const directiveForms = "write //aliasvet:opens, or //aliasvet:closes, uses or keeps with an optional parameter name, " +
	"in the doc comment of a function or method"

// Directives returns the declarations in files, and the faults of their directives.
func Directives(files []*ast.File, info *types.Info) (decls []Declaration, problems []Problem) {
	for _, file := range files {
		var owners map[*ast.CommentGroup]*types.Func
		for _, group := range file.Comments {
			for _, comment := range group.List {
				for _, text := range directive.Texts(comment.Text) {
					if owners == nil {
						owners = documented(file, info)
					}
					if d, err := parseDirective(text, owners[group]); err != nil {
						problems = append(problems, Problem{comment.Pos(), err.Error()})
					} else if d.Verb != "" {
						decls = append(decls, d)
					}
				}
			}
		}
	}
	return decls, problems
}

// parseDirective parses what follows the prefix of a directive on fn, which
// may be nil. It returns no declaration for any other verb than its own.
func parseDirective(text string, fn *types.Func) (Declaration, error) {
	words := append(strings.Fields(text), "")
	verb := words[0]
	if !isVerb(verb) {
		return Declaration{}, nil
	}
	d := Declaration{Verb: verb, Param: words[1]}
	var err error
	switch {
	case fn == nil:
		err = errors.New("it is not on a function")
	case len(words) > 3:
		err = errors.New("it has too many arguments")
	default:
		d.Func = FuncName(fn)
		err = d.addTo(new(Func), fn.Signature())
	}
	if err != nil {
		return Declaration{}, fmt.Errorf("malformed %s%s: %v; %s", directive.Prefix, verb, err, directiveForms)
	}
	return d, nil
}

// documented maps doc comments to their functions and interface methods.
func documented(file *ast.File, info *types.Info) map[*ast.CommentGroup]*types.Func {
	owners := map[*ast.CommentGroup]*types.Func{}
	for node := range ast.Preorder(file) {
		switch node := node.(type) {
		case *ast.FuncDecl:
			owners[node.Doc], _ = info.Defs[node.Name].(*types.Func)
		case *ast.Field:
			if len(node.Names) == 1 {
				owners[node.Doc], _ = info.Defs[node.Names[0]].(*types.Func)
			}
		}
	}
	return owners
}

// A Flag is a [flag.Value] that collects comma-separated declarations such as
// "closes:(*example.com/pool.Lease).Return" and "keeps:example.com/pool.Adopt:l".
type Flag []Declaration

// flagEntry is compiled on first use, as go vet starts a process for every package.
var flagEntry = lazy.Regexp(`^(\w+):(\(\*?[^\s():*]+\.[\pL\pN_]+\)\.[\pL\pN_]+|[^\s():*]+\.[\pL\pN_]+)(?::([\pL\pN_]+))?$`)

// Set adds the declarations in s.
func (f *Flag) Set(s string) error {
	for entry := range strings.SplitSeq(s, ",") {
		if entry = strings.TrimSpace(entry); entry == "" {
			continue
		}
		m := flagEntry().FindStringSubmatch(entry)
		if m == nil || !isVerb(m[1]) || m[1] == "opens" && m[3] != "" {
			return fmt.Errorf("malformed declaration %q: write opens:FUNC, or closes, uses or keeps:FUNC[:PARAM], "+
				"where FUNC is like example.com/pool.Get or example.com/pool.Lease.Return", entry)
		}
		if d := (Declaration{m[1], m[2], m[3]}); !slices.Contains(*f, d) {
			*f = append(*f, d)
		}
	}
	return nil
}

func (f *Flag) String() string {
	var entries []string
	for _, d := range *f {
		entries = append(entries, strings.TrimSuffix(d.Verb+":"+d.Func+":"+d.Param, ":"))
	}
	return strings.Join(entries, ",")
}

// Check returns an error for each declaration that names pkg but does not fit it.
func (f Flag) Check(pkg *types.Package) (errs []error) {
	for _, d := range f {
		names := d.readings()
		i := slices.IndexFunc(names, func(name string) bool { return gotypes.PackageOf(name) == pkg.Path() })
		if i < 0 {
			continue
		}
		fn := lookup(pkg, names[i])
		err := errors.New("there is no such function or method")
		if fn != nil && !slices.Contains(names, FuncName(fn)) {
			err = fmt.Errorf("its name is %s", FuncName(fn))
		} else if fn != nil {
			err = d.addTo(new(Func), fn.Signature())
		}
		if err != nil {
			errs = append(errs, fmt.Errorf("malformed declaration %q in the protocols flag: %v", &Flag{d}, err))
		}
	}
	return errs
}

// lookup finds the named function, if the name is one of pkg.
func lookup(pkg *types.Package, name string) *types.Func {
	member, method, isMethod := strings.Cut(name, ").")
	t := splitType(strings.TrimLeft(member, "(*"))
	if t.pkg != pkg.Path() {
		return nil
	}
	obj := pkg.Scope().Lookup(t.name)
	if isMethod && obj != nil {
		obj, _, _ = types.LookupFieldOrMethod(obj.Type(), true, pkg, method)
	}
	fn, _ := obj.(*types.Func)
	return fn
}
