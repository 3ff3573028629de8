package output

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/aliasvet/aliasvet/internal/finding"
)

var githubCommands = []string{finding.Error: "error", finding.Warning: "warning", finding.Note: "notice"}

// GitHub writes the workflow commands that make annotations in GitHub Actions.
func (r *Report) GitHub(w io.Writer) error {
	var (
		out      = bufio.NewWriter(w)
		data     = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A")
		property = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A", ":", "%3A", ",", "%2C")
	)
	annotate := func(severity finding.Severity, title string, at finding.Remark) {
		fmt.Fprintf(out, "::%s ", githubCommands[severity])
		if path, ok := r.inRepo(at.Pos); ok {
			fmt.Fprintf(out, "file=%s,line=%d,col=%d,", property.Replace(path), at.Pos.Line, r.column(at.Pos))
		}
		// The log shows only the message, so that names the place too.
		at.Pos = r.near(at.Pos)
		fmt.Fprintf(out, "title=%s::%s\n", property.Replace(title), data.Replace(at.String()))
	}
	for _, f := range r.Findings {
		text := strings.Join(append([]string{f.Labeled()}, r.explanation(f)...), "\n")
		annotate(f.Severity, "aliasvet "+f.Check, finding.Remark{Pos: f.Pos, Text: text})
	}
	for _, n := range r.Notices {
		annotate(finding.Note, "aliasvet", n.Remark)
	}
	for _, text := range r.Errors() {
		annotate(finding.Error, "aliasvet", finding.Remark{Text: text})
	}
	return out.Flush()
}
