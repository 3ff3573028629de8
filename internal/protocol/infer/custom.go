package infer

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"unicode"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"golang.org/x/tools/go/ssa"
)

// custom says how the package shows that a result of fn, of type t, is to be
// closed: by its documentation, or by what it does itself. It returns "" if it does not.
func (in *inferrer) custom(fn *types.Func, t types.Type) string {
	if why := in.documented(fn, t); why != "" {
		return why
	}
	named := namedOf(t)
	if named == nil || named.Obj().Pkg() != in.Pkg.Pkg {
		return ""
	}
	return cmp.Or(in.documented(named.Obj(), t), in.habits()[named.Obj()])
}

// documented says which sentence in the doc comment of obj demands that a t be closed, or returns "".
func (in *inferrer) documented(obj types.Object, t types.Type) string {
	doc := in.docs()[obj.Pos()]
	if doc == nil {
		return ""
	}
	others := []string{"underlying"}
	if fn, ok := obj.(*types.Func); ok {
		for param := range fn.Signature().Params().Variables() {
			if in.hasCloser(param.Type()) && len(param.Name()) > 0 && param.Name() != "a" {
				others = append(others, strings.ToLower(param.Name()))
			}
		}
	}
	for sentence := range strings.SplitSeq(strings.Join(strings.Fields(doc.Text()), " "), ". ") {
		words := wordsOf(sentence)
		if slices.ContainsFunc(words, func(w string) bool { return slices.Contains(others, w) }) {
			continue
		}
		for _, closer := range closersOf(t) {
			if demands(words, strings.ToLower(closer.Name())) {
				return in.at("its documentation asks for "+closer.Name(), doc.Pos())
			}
		}
	}
	return ""
}

func wordsOf(sentence string) []string {
	return strings.FieldsFunc(strings.ToLower(sentence), func(r rune) bool { return !unicode.IsLetter(r) && r != '\'' })
}

// demands reports whether a sentence makes a duty of verb, as "the rows must be
// closed", "be sure to call Close" and "Close should be called" do.
func demands(words []string, verb string) bool {
	isVerb := func(w string) bool {
		stem := strings.TrimSuffix(verb, "e")
		rest, ok := strings.CutPrefix(w, stem)
		rest = strings.TrimPrefix(rest, stem[len(stem)-1:]) // stopped
		return w == verb || ok && (rest == "ed" || rest == "ing")
	}
	for i, w := range words {
		switch w {
		case "not", "no", "don't", "doesn't", "never", "only", "optional", "unless":
			if i+1 == len(words) || words[i+1] != "forget" {
				return false
			}
		case "must", "should", "need", "needs", "responsible", "responsibility", "essential", "important", "sure", "remember", "forget":
			rest := words[i+1:]
			if i > 0 && words[i-1] == verb && slices.Contains(rest[:min(len(rest), 3)], "called") {
				return true
			}
			for ; len(rest) > 0 && !isVerb(rest[0]); rest = rest[1:] {
				if !isFiller(rest[0]) {
					rest = rest[:1]
				}
			}
			// "Must end" and "must stop" say what the subject does, not what is done to it.
			if len(rest) > 0 && (len(rest) < len(words[i+1:]) || slices.ContainsFunc(words[:i], isUser)) {
				return true
			}
		}
	}
	return false
}

func isUser(w string) bool {
	return slices.Contains([]string{"caller", "callers", "user", "users", "you", "client", "clients"}, w)
}

// isFiller reports whether w can stand between "must" and the thing to be done.
func isFiller(w string) bool {
	switch w {
	case "be", "to", "for", "of", "the", "its", "also", "always", "eventually", "explicitly", "either", "or",
		"call", "calling", "invoke", "defer", "caller", "user", "commit", "committed":
		return true
	}
	return false
}

// docComments returns the doc comments of functions, types and interface methods,
// by the position of their names.
func docComments(files []*ast.File) map[token.Pos]*ast.CommentGroup {
	docs := map[token.Pos]*ast.CommentGroup{}
	for _, file := range files {
		ast.Inspect(file, func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.FuncDecl:
				docs[n.Name.Pos()] = n.Doc
				return false
			case *ast.GenDecl:
				for _, spec := range n.Specs {
					if spec, ok := spec.(*ast.TypeSpec); ok {
						docs[spec.Name.Pos()] = cmp.Or(spec.Doc, n.Doc)
					}
				}
				return n.Tok == token.TYPE
			case *ast.Field:
				if len(n.Names) == 1 {
					docs[n.Names[0].Pos()] = n.Doc
				}
			}
			return true
		})
	}
	return docs
}

// deferredClosers says, for the types on whose values the package defers a closer, where it does so.
func (in *inferrer) deferredClosers() map[*types.TypeName]string {
	habits := map[*types.TypeName]string{}
	for _, fn := range in.Funcs {
		if gotypes.InTestFile(fn.Prog.Fset, fn.Pos()) {
			continue
		}
		for _, b := range fn.Blocks {
			for _, instr := range b.Instrs {
				call, ok := instr.(ssa.CallInstruction)
				if !ok || !isDeferred(instr) {
					continue
				}
				s := siteOf(call.Common(), nil)
				if s.fn == nil || s.fn.Signature().Recv() == nil || !slices.Contains(closerNames, s.fn.Name()) {
					continue
				}
				// What a type's own methods do with their receiver is not how users treat it.
				root, isParam := rootOf(s.args[0]).(*ssa.Parameter)
				isReceiver := isParam && root.Parent().Signature.Recv() != nil && root == root.Parent().Params[0]
				if named := namedOf(s.args[0].Type()); named != nil && !isReceiver && fieldAt(s.args[0]) == nil && habits[named.Obj()] == "" {
					habits[named.Obj()] = in.at("its package defers "+s.fn.Name(), instr.Pos())
				}
			}
		}
	}
	return habits
}
