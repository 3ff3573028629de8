// Package baseline records the findings that a team has chosen to live with, so
// that only new ones show.
//
// An entry is the [finding.Identity] of a finding. It holds no line number, path
// or message, and it hides one finding: a second of the same identity shows.
package baseline

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"github.com/aliasvet/aliasvet/internal/finding"
	"github.com/aliasvet/aliasvet/internal/textfile"
)

const (
	version = 1
	maxSize = 64 << 20

	// marker is the key of the version. It tells a damaged baseline from some other file.
	marker = `"aliasvet-baseline"`
)

// A Baseline lists known findings.
type Baseline []finding.Identity

// Of returns the baseline that hides the findings.
func Of(findings []finding.Finding) Baseline {
	var b Baseline
	for _, f := range findings {
		b = append(b, f.Identity)
	}
	return b
}

// New returns the findings that b does not hide. Where findings share an
// identity, the entries go to those whose surroundings have changed least.
func (b Baseline) New(findings []finding.Finding) (fresh []finding.Finding) {
	unused := make(map[finding.Identity]Baseline)
	for _, id := range b {
		unused[id.Key()] = append(unused[id.Key()], id)
	}
	fresh = slices.Clone(findings)
	for least := finding.MaxLikeness; least >= 0; least-- {
		fresh = slices.DeleteFunc(fresh, func(f finding.Finding) bool {
			entries := unused[f.Key()]
			i := slices.IndexFunc(entries, func(id finding.Identity) bool { return id.Likeness(f.Identity) >= least })
			if i >= 0 {
				unused[f.Key()] = slices.Delete(entries, i, i+1)
			}
			return i >= 0
		})
	}
	return fresh
}

// errDamaged marks a file that is a baseline, or was one.
var errDamaged = errors.New("the baseline is damaged")

// Read reads the named baseline.
func Read(name string) (Baseline, error) {
	text, err := textfile.Read(name, maxSize)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w; make the baseline with -write-baseline", err)
	} else if err != nil {
		return nil, err
	}
	if len(bytes.TrimSpace(text)) > 0 && !bytes.Contains(text, []byte(marker)) {
		return nil, fmt.Errorf("%s is not a baseline of aliasvet", name)
	}
	var file struct {
		Version  int      `json:"aliasvet-baseline"`
		Findings Baseline `json:"findings"`
	}
	err = json.Unmarshal(text, &file)
	if file.Version > version {
		return nil, fmt.Errorf("%s is a baseline of version %d, and this aliasvet reads only version %d: use a newer one", name, file.Version, version)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		err = fmt.Errorf("line %d: %w", 1+bytes.Count(text[:max(syntax.Offset-1, 0)], []byte("\n")), err)
	} else if err == nil && (file.Version < 1 || file.Findings == nil) {
		err = errors.New("it needs a version and findings")
	} else if i := slices.IndexFunc(file.Findings, isIncomplete); err == nil && i >= 0 {
		err = fmt.Errorf("entry %d needs a package and a check", i+1)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w (%v); restore it, or make it anew with -write-baseline", name, errDamaged, err)
	}
	return file.Findings, nil
}

func isIncomplete(id finding.Identity) bool { return id.Package == "" || id.Check == "" }

// ReadToReplace is like [Read], but takes a missing or damaged baseline for an
// empty one. So it fails only if the file must not be overwritten.
func ReadToReplace(name string) (Baseline, error) {
	b, err := Read(name)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, errDamaged) {
		return nil, nil
	}
	return b, err
}

// Write replaces the named file with b, sorted and one entry to a line.
func (b Baseline) Write(name string) error {
	slices.SortFunc(b, func(x, y finding.Identity) int {
		return cmp.Or(cmp.Compare(x.Package, y.Package), cmp.Compare(x.Function, y.Function),
			cmp.Compare(x.Check, y.Check), cmp.Compare(x.Code, y.Code), cmp.Compare(x.Near, y.Near))
	})
	var text bytes.Buffer
	enc := json.NewEncoder(&text)
	enc.SetEscapeHTML(false)
	fmt.Fprintf(&text, "{\n  %s: %d,\n  \"findings\": [", marker, version)
	for i, id := range b {
		if i > 0 {
			text.WriteByte(',')
		}
		text.WriteString("\n    ")
		if err := enc.Encode(id); err != nil {
			return err
		}
		text.Truncate(text.Len() - len("\n"))
	}
	text.WriteString("\n  ]\n}\n")
	return textfile.Replace(name, func(w io.Writer) error {
		_, err := text.WriteTo(w)
		return err
	})
}
