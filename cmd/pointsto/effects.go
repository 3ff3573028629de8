package main

import (
	"context"
	"flag"
	"fmt"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/engine"
	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/ssa"
)

var effectsCommand = &command{
	name:    "effects",
	args:    "function [packages]",
	summary: "show what a function modifies and uses, and its def-use pairs",
	help: `
Effects shows the objects that a function may modify and use, by itself or
through what it calls, and the pairs of a write and a read in it that the write
may reach.

Name the function as "pointsto callgraph" does, or by the end of that name, or
give a position file.go:line:col within it.

Examples:

	pointsto effects main.run
	pointsto effects Server.Close ./cmd/server
	pointsto effects -pairs=contextual store/db.go:40:9 ./cmd/server
`,
	setup: func(flags *flag.FlagSet) action {
		pairs := flags.String("pairs", "object-sensitive", "the `kind` of def-use pairs: plain, object-sensitive, contextual or none")
		return func(ctx context.Context, s *session, args []string) error {
			kind, ok := pairKinds[*pairs]
			if !ok && *pairs != "none" {
				return usageError(fmt.Sprintf("unknown kind of pairs %q: want plain, object-sensitive, contextual or none", *pairs))
			}
			if len(args) == 0 {
				return usageError("effects needs a function, such as main.run")
			}
			result, funcs, err := s.analyzeFunction(ctx, args[0], args[1:])
			for _, fn := range funcs {
				effects := result.Effects(fn)
				s.writeSet(fn.String()+" may modify", effects.Mod)
				s.writeSet(fn.String()+" may use", effects.Use)
				if ok {
					s.writePairs(result, fn, kind)
				}
			}
			return err
		}
	},
}

var pairKinds = map[string]pointer.DefUseKind{"plain": pointer.Plain, "object-sensitive": pointer.ObjectSensitive, "contextual": pointer.Contextual}

// analyzeFunction analyzes a program and finds the reachable copies of the function that arg stands for.
func (s *session) analyzeFunction(ctx context.Context, arg string, patterns []string) (result *pointer.Result, funcs []*ssa.Function, err error) {
	var p *program
	var fn *ssa.Function
	if placeSyntax.MatchString(arg) {
		p, fn, err = s.loadFunctionAt(ctx, arg, patterns)
	} else {
		p, err = s.load(ctx, patterns, nil)
	}
	if err == nil {
		result, err = s.analyze(ctx, p)
	}
	if err != nil {
		return nil, nil, err
	}
	use(result, func(solution *engine.Solution) {
		if fn != nil {
			funcs = solution.Copies(fn)
		} else {
			funcs = named(solution.Reachable(), arg, p.roots)
		}
	})
	if len(funcs) == 0 {
		return nil, nil, fmt.Errorf("no reachable function matches %s", arg)
	}
	if i := slices.IndexFunc(funcs, func(fn *ssa.Function) bool { return fn.Pos() != funcs[0].Pos() }); i >= 0 {
		return nil, nil, fmt.Errorf("%s is ambiguous: it matches %s and %s", arg, funcs[0], funcs[i])
	}
	return result, funcs, nil
}

// named returns the functions whose names end in name, less the marks of a
// receiver. Those of the packages on the command line come before any others.
func named(funcs []*ssa.Function, name string, roots []*ssa.Package) []*ssa.Function {
	plain := strings.NewReplacer("(", "", "*", "", ")", "").Replace
	want := plain(name)
	var own, others []*ssa.Function
	for _, fn := range funcs {
		declared := fn
		if fn.Origin() != nil {
			declared = fn.Origin()
		}
		if declared.Pkg == nil {
			continue
		}
		full, brief := plain(declared.String()), declared.Pkg.Pkg.Name()+"."+plain(declared.RelString(declared.Pkg.Pkg))
		if fn.String() != name && brief != want && full != want && !strings.HasSuffix(full, "."+want) && !strings.HasSuffix(full, "/"+want) {
			continue
		}
		if slices.ContainsFunc(roots, func(pkg *ssa.Package) bool { return pkg.Pkg.Path() == declared.Pkg.Pkg.Path() }) {
			own = append(own, fn)
		}
		others = append(others, fn)
	}
	if len(own) > 0 {
		return own
	}
	return others
}

func (s *session) writeSet(title string, set pointer.Set) {
	var lines []string
	for _, o := range set.Objects {
		lines = append(lines, describe(o))
	}
	s.writeList(title, lines, set.Complete)
}

func (s *session) writePairs(result *pointer.Result, fn *ssa.Function, kind pointer.DefUseKind) {
	where := func(instr ssa.Instruction, calls []ssa.CallInstruction) string {
		text := short(fn.Prog.Fset.Position(instr.Pos()))
		for _, call := range slices.Backward(calls) {
			text += " from " + short(fn.Prog.Fset.Position(call.Pos()))
		}
		return text
	}
	pairs, complete := result.DefUses(fn, kind)
	var lines []string
	for _, pair := range pairs {
		lines = append(lines, fmt.Sprintf("%s: written at %s, read at %s", describe(pair.Object), where(pair.Def, pair.DefCalls), where(pair.Use, pair.UseCalls)))
	}
	s.writeList(fn.String()+" has the def-use pairs", lines, complete)
}

func describe(o pointer.Object) string {
	if posn := o.Position(); posn.IsValid() {
		return fmt.Sprintf("%s at %s", o, short(posn))
	}
	return o.String()
}

// writeList prints lines in order, and once each however many contexts they stand for.
func (s *session) writeList(title string, lines []string, complete bool) {
	slices.Sort(lines)
	if lines = slices.Compact(lines); !complete {
		lines = append(lines, "something unknown, so this answer is incomplete")
	} else if len(lines) == 0 {
		lines = append(lines, "nothing")
	}
	fmt.Fprintf(s.out, "%s:\n  %s\n", title, strings.Join(lines, "\n  "))
}
