package output

import (
	"encoding/json"
	"io"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf16"

	"github.com/aliasvet/aliasvet/internal/finding"
	"github.com/aliasvet/aliasvet/internal/version"
)

// SARIF writes a log in SARIF 2.1.0. The severities are its levels.
func (r *Report) SARIF(w io.Writer) error {
	run := sarifRun{ColumnKind: "utf16CodeUnits", Results: []sarifResult{}}
	driver := &run.Tool.Driver
	driver.Name, driver.Version = "aliasvet", version.Number()
	for _, check := range r.Checks {
		title, _, _ := strings.Cut(check.Doc, "\n\n")
		title = strings.Join(strings.Fields(title), " ")
		driver.Rules = append(driver.Rules, sarifRule{check.Name, sarifMessage{title}, sarifMessage{title}, sarifMessage{check.Doc}})
	}
	for i, f := range r.Findings {
		result := r.sarifResult(f)
		result.RuleIndex = slices.IndexFunc(driver.Rules, func(rule sarifRule) bool { return rule.ID == f.Check })
		result.PartialFingerprints = map[string]string{"aliasvet/v1": r.Fingerprints[i]}
		run.Results = append(run.Results, result)
	}

	invocation := sarifInvocation{Successful: len(r.Failures) == 0}
	for _, n := range r.Notices {
		note := sarifNotification{Level: "warning", Message: plain(n.Text)}
		if n.Pos.IsValid() {
			note.Locations = []sarifLocation{{Physical: r.physical(n.Pos, n.Pos)}}
		}
		invocation.Notifications = append(invocation.Notifications, note)
	}
	for _, text := range r.Errors() {
		invocation.Notifications = append(invocation.Notifications, sarifNotification{Level: "error", Message: plain(text)})
	}
	run.Invocations = []sarifInvocation{invocation}

	enc := json.NewEncoder(w)
	enc.SetIndent("", "  ")
	return enc.Encode(sarifLog{"https://json.schemastore.org/sarif-2.1.0.json", "2.1.0", []sarifRun{run}})
}

func (r *Report) sarifResult(f finding.Finding) sarifResult {
	result := sarifResult{
		RuleID:    f.Check,
		Level:     f.Severity.String(),
		Message:   plain(f.Message),
		Locations: []sarifLocation{{Physical: r.physical(f.Pos, f.End)}},
	}
	result.Properties.Category = f.Category
	var thread sarifThreadFlow
	for _, step := range f.Steps {
		at := sarifLocation{Message: plain(step.Text)}
		if _, ok := r.inRepo(step.Pos); ok {
			at.Physical = r.physical(step.Pos, step.Pos)
		} else { // no viewer has the file
			step.Pos.Filename = filepath.Base(step.Pos.Filename)
			at.Message = plain(step.String())
		}
		thread.Locations = append(thread.Locations, sarifStep{at})
	}
	if len(f.Steps) > 0 {
		result.CodeFlows = []sarifCodeFlow{{[]sarifThreadFlow{thread}}}
	}
	for _, fix := range f.Fixes {
		var changes []sarifChange
		for _, e := range fix.Edits {
			file := r.artifact(e.Pos)
			i := slices.IndexFunc(changes, func(c sarifChange) bool { return c.Artifact == file })
			if i < 0 {
				i, changes = len(changes), append(changes, sarifChange{Artifact: file})
			}
			changes[i].Replacements = append(changes[i].Replacements, sarifReplacement{r.region(e.Pos, e.End), sarifMessage{e.New}})
		}
		if len(changes) > 0 {
			result.Fixes = append(result.Fixes, sarifFix{plain(fix.Message), changes})
		}
	}
	return result
}

// plain returns a message in which nothing, such as the call fs[0](1), reads as a link.
func plain(text string) sarifMessage {
	if strings.Contains(text, "](") {
		text = strings.NewReplacer(`\`, `\\`, "[", `\[`, "]", `\]`).Replace(text)
	}
	return sarifMessage{text}
}

func (r *Report) physical(pos, end finding.Place) sarifPhysical {
	region := r.region(pos, end)
	if pos.Compare(end) >= 0 || pos.Filename != end.Filename {
		region.EndLine, region.EndColumn = 0, 0 // the rest of the line
	}
	return sarifPhysical{r.artifact(pos), region}
}

func (r *Report) artifact(p finding.Place) sarifArtifact {
	if path, ok := r.inRepo(p); ok {
		return sarifArtifact{(&url.URL{Path: path}).String(), "%SRCROOT%"}
	}
	return sarifArtifact{URI: (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(p.Filename), "/")}).String()}
}

func (r *Report) region(pos, end finding.Place) sarifRegion {
	return sarifRegion{pos.Line, r.column(pos), end.Line, r.column(end)}
}

// column returns the column of p in UTF-16 code units. Go counts bytes.
func (r *Report) column(p finding.Place) int {
	line, ok := r.line(p.Filename, p.Line)
	if !ok || p.Column < 1 {
		return max(p.Column, 1)
	}
	before := strings.TrimPrefix(line[:min(p.Column-1, len(line))], "\uFEFF")
	return len(utf16.Encode([]rune(before))) + 1
}
