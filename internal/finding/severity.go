package finding

import (
	"fmt"
	"slices"
	"strings"
)

// A Severity says how much harm a fault does. The worst comes first.
type Severity uint8

const (
	Error   Severity = iota // a panic, or lost data
	Warning                 // a leak that can repeat
	Note                    // a leak in a test, or once per process
)

var severityNames = []string{Error: "error", Warning: "warning", Note: "note"}

func (s Severity) String() string { return severityNames[s] }

// A Threshold is the name of the least severity that fails a run, or "none".
// The zero value lets every finding fail it. It is a [flag.Value].
type Threshold string

func (t Threshold) String() string { return string(t) }

// Set parses the name of a threshold.
func (t *Threshold) Set(name string) error {
	if name = strings.ToLower(name); name != "none" && !slices.Contains(severityNames, name) {
		return fmt.Errorf("want %s or none", strings.Join(severityNames, ", "))
	}
	*t = Threshold(name)
	return nil
}

// Fails reports whether a finding of severity s fails the run.
func (t Threshold) Fails(s Severity) bool {
	return t == "" || int(s) <= slices.Index(severityNames, string(t))
}
