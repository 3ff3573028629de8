package main

import (
	"context"
	"flag"
	"fmt"
	"go/types"
)

var queryCommand = &command{
	name:    "query",
	args:    "file.go:line:col [packages]",
	summary: "show what an expression points to or calls, and why",
	help: `
Query shows what the expression at a position may point to or call.

Examples:

	pointsto query main.go:12:7
	pointsto query store/db.go:40:9 ./cmd/server
`,
	setup: func(*flag.FlagSet) action { return query },
}

func query(ctx context.Context, s *session, args []string) error {
	if len(args) == 0 {
		return usageError("query needs a position, such as main.go:12:7")
	}
	at, err := parsePlace(args[0])
	if err != nil {
		return err
	}
	p, sel, err := s.loadAt(ctx, at, args[1:])
	if err != nil {
		return err
	}
	result, err := s.analyze(ctx, p)
	if err != nil {
		return err
	}
	if sel.call != nil {
		fmt.Fprintf(s.out, "%s may call:\n", types.ExprString(sel.expr))
		callees, _ := result.Callees(sel.call)
		for _, callee := range callees {
			fmt.Fprintf(s.out, "\t%s\n", callee.Name)
		}
	}
	if sel.value != nil {
		fmt.Fprintf(s.out, "%s may point to:\n", types.ExprString(sel.expr))
		for _, o := range result.PointsTo(sel.value).Objects {
			fmt.Fprintf(s.out, "\t%s\n", o.Position())
		}
	}
	return nil
}
