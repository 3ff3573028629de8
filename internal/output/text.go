package output

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/aliasvet/aliasvet/internal/finding"
)

// Text writes the findings as go vet does.
func (r *Report) Text(w io.Writer) error {
	out := bufio.NewWriter(w)
	for _, f := range r.Findings {
		fmt.Fprintln(out, printable(fmt.Sprintf("%s: %s", r.near(f.Pos), f.Labeled())))
		for n := max(1, f.Pos.Line-r.Context); r.Context >= 0 && n-f.End.Line <= r.Context; n++ {
			line, ok := r.line(f.Pos.Filename, n)
			if !ok {
				break
			}
			fmt.Fprintf(out, "%d\t%s\n", n, printable(line))
		}
		for _, line := range r.explanation(f) {
			fmt.Fprintf(out, "\t%s\n", printable(line))
		}
	}
	return out.Flush()
}

// explanation returns the steps of f, with the source of each line that they are on, or else its own.
func (r *Report) explanation(f finding.Finding) (lines []string) {
	if !r.Explain {
		return nil
	}
	quote := func(p finding.Place) {
		if line, ok := r.line(p.Filename, p.Line); ok && p.Package == "" {
			lines = append(lines, fmt.Sprintf("%5d | %.200s", p.Line, strings.TrimSpace(line)))
		}
	}
	for i, step := range f.Steps {
		lines = append(lines, finding.Remark{Pos: r.near(step.Pos), Text: step.Text}.String())
		if rest := f.Steps[i+1:]; len(rest) == 0 || rest[0].Pos.Line != step.Pos.Line || rest[0].Pos.Filename != step.Pos.Filename {
			quote(step.Pos)
		}
	}
	if len(f.Steps) == 0 {
		quote(f.Pos)
	}
	return lines
}

// Trouble writes the notices and the errors.
func (r *Report) Trouble(w io.Writer) {
	for _, n := range r.Notices {
		fmt.Fprintln(w, "aliasvet:", printable(finding.Remark{Pos: r.near(n.Pos), Text: n.Text}.String()))
	}
	for _, text := range r.Errors() {
		fmt.Fprintln(w, text)
	}
}

// Summary returns a count such as "3 findings in 12 packages: 1 error, 2 notes".
func (r *Report) Summary() string {
	paths := make(map[string]bool)
	for _, pkg := range r.Packages {
		if pkg.ForTest == "" {
			paths[pkg.PkgPath] = true
		}
	}
	summary, separator := Count(len(r.Findings), "finding")+" in "+Count(len(paths), "package"), ": "
	var counts [finding.Note + 1]int
	for _, f := range r.Findings {
		counts[f.Severity]++
	}
	for severity, n := range counts {
		if n > 0 {
			summary, separator = summary+separator+Count(n, finding.Severity(severity).String()), ", "
		}
	}
	return summary
}

// Count returns a number with its noun.
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// printable keeps the user's text from ending the line or steering the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}
