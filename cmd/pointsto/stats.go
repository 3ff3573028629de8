package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"runtime"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/aliasvet/aliasvet/internal/engine"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/pointer"
)

var statsCommand = &command{
	name:    "stats",
	args:    "[packages]",
	summary: "compare the cost and precision of modes",
	help: `
Stats solves the program in each of the comma-separated modes and prints a row of:

	time, memory  to solve, and what the solution holds on to; loading is left out
	contexts      pairs of a function and a context
	equivalent    classes of contexts in which a function has the same sets
	sets          distinct points-to sets
	functions     reachable functions
	edges         call edges, and those of them that are dynamic
	polymorphic   call sites with more than one target
	may fail      assertions x.(T) that a value other than nil may fail, of all
	mod<=3        writes through a pointer that modify at most three objects, of all

A mode that is over the budget says so, and the others still run. With -demand,
stats measures demand-driven queries against the exhaustive solution instead.

Examples:

	pointsto stats -mode=field-sensitive,1-object,1H-call,default ./cmd/server
	pointsto stats -json -mode=zcwl -budget=100000000 .
	pointsto stats -demand .
`,
	setup: func(flags *flag.FlagSet) action {
		asJSON := flags.Bool("json", false, "print a JSON array of rows")
		onDemand := flags.Bool("demand", false, "measure demand-driven queries")
		return func(ctx context.Context, s *session, args []string) error {
			p, err := s.load(ctx, args, nil)
			if err != nil {
				return err
			}
			if *onDemand {
				return s.statsDemand(ctx, p, *asJSON)
			}
			var rows []modeRow
			for mode := range strings.SplitSeq(s.mode, ",") {
				s.mode = mode
				row, err := s.measure(ctx, p)
				if err != nil {
					return err
				}
				rows = append(rows, row)
			}
			if *asJSON {
				encoder := json.NewEncoder(s.out)
				encoder.SetIndent("", "\t")
				return encoder.Encode(rows)
			}
			return s.writeModes(rows)
		}
	},
	manyModes: true,
}

// A modeRow is what stats reports of one mode.
type modeRow struct {
	Mode          string  `json:"mode"`
	Error         string  `json:"error,omitempty"`
	Seconds       float64 `json:"seconds"`
	Bytes         uint64  `json:"memory_bytes,omitempty"`
	*engine.Stats         // nil if there is an error
}

// checkModes rejects a bad -mode before any time goes into loading.
func (s *session) checkModes(many bool) error {
	modes := strings.Split(s.mode, ",")
	if len(modes) > 1 && !many {
		return usageError("only stats takes a list of modes")
	}
	for _, mode := range modes {
		if _, err := solve.ParseMode(mode); err != nil {
			return usageError(err.Error())
		}
	}
	return nil
}

func (s *session) measure(ctx context.Context, p *program) (modeRow, error) {
	runtime.GC()
	before, start := engine.LiveHeap(), time.Now()
	result, err := s.analyze(ctx, p)
	row := modeRow{Mode: cmp.Or(s.mode, "default"), Seconds: time.Since(start).Seconds()}
	if errors.Is(err, pointer.ErrBudget) {
		row.Error = errors.Unwrap(err).Error()
		return row, nil
	} else if err != nil {
		return row, err
	}
	runtime.GC()
	row.Bytes = max(engine.LiveHeap(), before) - before
	s.progress("measuring mode " + s.mode)
	use(result, func(solution *engine.Solution) { row.Stats = new(solution.Stats()) })
	return row, nil
}

func (s *session) writeModes(rows []modeRow) error {
	s.progress("")
	table := tabwriter.NewWriter(s.out, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "mode\ttime\tmemory\tcontexts\tequivalent\tsets\tfunctions\tedges\tdynamic\tpolymorphic\tmay fail\tmod<=3\t")
	var failures []string
	for _, r := range rows {
		if r.Stats == nil {
			fmt.Fprintf(table, "%s\t%.1fs\t%s\n", r.Mode, r.Seconds, strings.Repeat("-\t", 10))
			failures = append(failures, r.Error+"\n")
			continue
		}
		fmt.Fprintf(table, "%s\t%.1fs\t%dMB\t%d\t%d\t%d\t%d\t%d\t%d\t%d\t%d/%d\t%d/%d\t\n",
			r.Mode, r.Seconds, r.Bytes>>20, r.Contexts, r.EquivalentContexts, r.DistinctSets, r.Functions,
			r.CallEdges, r.DynamicEdges, r.PolymorphicSites, r.MayFail, r.Assertions, r.ModifyingFew, r.Modifying)
	}
	if err := table.Flush(); err != nil {
		return err
	}
	_, err := fmt.Fprint(s.out, strings.Join(failures, ""))
	return err
}
