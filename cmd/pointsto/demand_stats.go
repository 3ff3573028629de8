package main

import (
	"context"
	"encoding/json"
	"fmt"
	"text/tabwriter"

	"github.com/aliasvet/aliasvet/internal/demand"
	"github.com/aliasvet/aliasvet/internal/engine"
)

// A demandRow is what stats -demand reports of one algorithm and budget.
// Time, memory and nodes are for one query about a call.
type demandRow struct {
	Algorithm       string  `json:"algorithm"`
	Budget          int     `json:"budget"`
	Calls           int     `json:"calls"`
	ResolvedShare   float64 `json:"resolved_share"`
	Pairs           int     `json:"pairs"`
	LocalAliasShare float64 `json:"local_alias_share"`
	MedianSeconds   float64 `json:"median_seconds"`
	MeanSeconds     float64 `json:"mean_seconds"`
	MeanBytes       uint64  `json:"mean_bytes"`
	MedianNodes     int     `json:"median_nodes"`
}

var (
	demandBudgets    = []int{50, 250, 1250, 0}
	demandAlgorithms = []struct {
		name string
		demand.Algorithm
	}{{"regular", demand.Regular}, {"refined", demand.Refined}, {"full", demand.Full}}
)

// statsDemand runs the experiment of Sridharan et al. on p.
func (s *session) statsDemand(ctx context.Context, p *program, asJSON bool) error {
	if err := s.checkDemandFlags(); err != nil {
		return err
	}
	s.mode = "field-sensitive"
	result, err := s.analyze(ctx, p)
	if err != nil {
		return err
	}
	var questions engine.Questions
	use(result, func(solution *engine.Solution) { questions = solution.Questions() })

	var rows []demandRow
	for _, algorithm := range demandAlgorithms {
		for _, budget := range demandBudgets {
			// Each row pays for lowering the functions that its queries visit.
			d, err := s.index(p)
			if err != nil {
				return err
			}
			s.progress(fmt.Sprintf("querying: %s, budget %d", algorithm.name, budget))
			calls, pairs := questions.Ask(ctx, d, demand.Options{Algorithm: algorithm.Algorithm, Budget: budget})
			if err := ctx.Err(); err != nil {
				return err
			}
			rows = append(rows, demandRow{
				Algorithm: algorithm.name, Budget: budget,
				Calls: len(questions.Calls), ResolvedShare: calls.Share,
				Pairs: len(questions.Pairs), LocalAliasShare: pairs.Share,
				MedianSeconds: calls.Median.Seconds(), MeanSeconds: calls.Mean.Seconds(),
				MeanBytes: calls.Bytes, MedianNodes: calls.Nodes,
			})
		}
	}
	s.progress("")
	if asJSON {
		encoder := json.NewEncoder(s.out)
		encoder.SetIndent("", "\t")
		return encoder.Encode(rows)
	}
	return s.printDemandRows(rows)
}

func (s *session) printDemandRows(rows []demandRow) error {
	fmt.Fprintf(s.out, "Of %d calls and %d pairs of accesses that the exhaustive analysis settles:\n\n", rows[0].Calls, rows[0].Pairs)
	w := tabwriter.NewWriter(s.out, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(w, "algorithm\tbudget\tresolved\tlocal alias\tmedian µs\tmean µs\tmean kB\tmedian nodes\t")
	for _, r := range rows {
		budget := "none"
		if r.Budget != 0 {
			budget = fmt.Sprint(r.Budget)
		}
		fmt.Fprintf(w, "%s\t%s\t%.3f\t%.3f\t%.0f\t%.0f\t%.0f\t%d\t\n", r.Algorithm, budget, r.ResolvedShare, r.LocalAliasShare,
			r.MedianSeconds*1e6, r.MeanSeconds*1e6, float64(r.MeanBytes)/1e3, r.MedianNodes)
	}
	return w.Flush()
}
