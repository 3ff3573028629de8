package observe

import (
	"context"
	"fmt"
	"go/token"
	"os"
	"os/exec"
	"strconv"
	"strings"
)

// A Trace is what some runs have shown.
type Trace struct {
	calls    []call
	operands []operand
}

// A line is a line of a file.
type line struct {
	file   string
	number int
}

func (l line) String() string { return fmt.Sprintf("%s:%d", l.file, l.number) }

type call struct {
	from   line
	callee token.Position
}

type operand struct {
	user    token.Position
	outline string
}

// Run runs an instrumented binary in dir, with the command of the given import path
// if it has several, and adds what it shows to trace. It returns the output and
// the error of the process; a run that fails has still shown something.
func (b *Build) Run(ctx context.Context, trace *Trace, dir, binary, command string, args ...string) ([]byte, error) {
	file, err := os.CreateTemp(b.dir, "trace")
	if err != nil {
		return nil, err
	}
	file.Close()
	cmd := exec.CommandContext(ctx, binary, args...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "OBSERVATIONS="+file.Name(), "COMMAND="+command)
	out, failure := cmd.CombinedOutput()
	text, err := os.ReadFile(file.Name())
	if err != nil {
		return out, err
	}
	for record := range strings.Lines(string(text)) {
		fields := strings.Split(strings.TrimSuffix(record, "\n"), "\t")
		probe, _ := strconv.Atoi(fields[1])
		if fields[0] == "call" {
			number, _ := strconv.Atoi(fields[3])
			trace.calls = append(trace.calls, call{line{fields[2], number}, b.probes[probe]})
		} else {
			trace.operands = append(trace.operands, operand{b.probes[probe], fields[2]})
		}
	}
	return out, failure
}
