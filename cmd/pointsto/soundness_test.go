package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// profiler is added to a package that the commands import. It takes the profile
// in pieces, as a command may exit at any time.
const profiler = `package counter

import (
	"bytes"
	"fmt"
	"os"
	"runtime/pprof"
	"time"
)

func init() {
	dir := os.Getenv("GOCOVERDIR")
	go func() {
		for i := 0; ; i++ {
			var profile bytes.Buffer
			pprof.StartCPUProfile(&profile)
			time.Sleep(100 * time.Millisecond)
			pprof.StopCPUProfile()
			name := fmt.Sprintf("%s/%d.%d", dir, os.Getpid(), i)
			os.WriteFile(name, profile.Bytes(), 0o666)
			os.Rename(name, name+".prof")
		}
	}()
}
`

// TestSoundness runs real commands, and looks in their call graphs for every
// function that coverage saw and every caller and callee that a profile saw.
// The runtime is left out, as the compiler inserts most of the calls into it.
func TestSoundness(t *testing.T) {
	if testing.Short() {
		t.Skip("builds and analyzes cmd/go")
	}
	src := filepath.Join(strings.TrimSpace(output(t, nil, "go", "env", "GOROOT")), "src")
	for command, runs := range map[string][][]string{
		"gofmt": {
			{"-l", "-s", filepath.Join(src, "net")},
			{"-l", "-r", "a+b -> b+a", filepath.Join(src, "sort")},
		},
		"go": {
			{"list", "-deps", "-json", "std", "cmd"},
			{"list", "-f", "{{.ImportPath}} {{.Module}} {{join .Deps `,`}} {{context.GOOS}}", "std", "cmd"},
			{"list", "-m", "-f", "{{.String}}"},
			{"build", "-n", "-a", "cmd/vet"},
			{"help", "build"},
			{"env", "-json"},
			{"mod", "edit", "-json"},
		},
	} {
		t.Run(command, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			program := instrument(t, src, command, dir)
			for _, args := range runs {
				output(t, []string{"GOCOVERDIR=" + dir, "GOROOT=" + filepath.Dir(src), "GOTOOLCHAIN=local"}, program, args...)
			}
			var g graph
			if err := json.Unmarshal([]byte(output(t, nil, "pointsto", "callgraph", "-format=json", "cmd/"+command)), &g); err != nil {
				t.Fatal(err)
			}
			c := newComparison(t, src, &g)
			c.coverage(dir)
			c.profiles(dir)
		})
	}
}

func output(t *testing.T, env []string, name string, args ...string) string {
	t.Helper()
	var stderr bytes.Buffer
	cmd := exec.Command(name, args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), env...), &stderr
	out, err := cmd.Output()
	if exit, ok := err.(*exec.ExitError); err != nil && (!ok || exit.ExitCode() != 1 || stderr.Len() > 0) {
		t.Fatalf("%s %s: %v\n%.2000s", name, args, err, &stderr)
	}
	return string(out)
}

// instrument builds a command with coverage and the profiler.
func instrument(t *testing.T, src, command, dir string) string {
	added, overlay := filepath.Join(dir, "profiler.go"), filepath.Join(dir, "overlay.json")
	replace, _ := json.Marshal(map[string]map[string]string{"Replace": {filepath.Join(src, "cmd/internal/telemetry/counter/profiler.go"): added}})
	for name, text := range map[string][]byte{added: []byte(profiler), overlay: replace} {
		if err := os.WriteFile(name, text, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	// The cover tool does not read overlays, so that package goes without.
	covered := "cmd/go/...,cmd/gofmt,go/...,text/...,encoding/json,fmt,flag,sort,errors,context"
	if command == "go" { // which uses all that the profiler and the coverage writer use of these
		covered += ",bufio,io,os,sync,reflect"
	}
	program := filepath.Join(dir, command+".exe")
	output(t, nil, "go", "build", "-pgo=off", "-overlay="+overlay, "-cover", "-coverpkg="+covered, "-o", program, "cmd/"+command)
	return program
}

// A comparison knows functions by the file and line of their declarations.
type comparison struct {
	*testing.T
	src       string
	functions map[string]bool
	calls     map[[2]string]bool
}

func newComparison(t *testing.T, src string, g *graph) *comparison {
	c := &comparison{t, src, make(map[string]bool), make(map[[2]string]bool)}
	lines := make(map[string]string)
	for _, f := range g.Functions {
		lines[f.Name] = f.Pos[:max(0, strings.LastIndexByte(f.Pos, ':'))]
		c.functions[lines[f.Name]] = true
	}
	for _, e := range g.Edges {
		c.calls[[2]string{lines[e.Caller], lines[e.Callee]}] = true
	}
	return c
}

var coveredBlock = regexp.MustCompile(`(?m)^(\S+\.go):(\d+)\.(\d+),\S+ \d+ [1-9]\d*$`)

// coverage checks the innermost function around each block that has run.
func (c *comparison) coverage(dir string) {
	listing := filepath.Join(dir, "coverage.txt")
	output(c.T, nil, "go", "tool", "covdata", "textfmt", "-i="+dir, "-o="+listing)
	text, err := os.ReadFile(listing)
	if err != nil {
		c.Fatal(err)
	}
	fset, files, executed := token.NewFileSet(), make(map[string]*ast.File), make(map[string]bool)
	for _, m := range coveredBlock.FindAllStringSubmatch(string(text), -1) {
		name := filepath.Join(c.src, m[1])
		if files[name] == nil {
			if files[name], err = parser.ParseFile(fset, name, nil, parser.SkipObjectResolution); err != nil {
				c.Fatal(err)
			}
		}
		var line, column int
		fmt.Sscan(m[2]+" "+m[3], &line, &column)
		if fn := enclosing(files[name], fset.File(files[name].Pos()).LineStart(line)+token.Pos(column-1)); fn.IsValid() {
			executed[fmt.Sprintf("%s:%d", name, fset.Position(fn).Line)] = true
		}
	}
	for fn := range executed {
		if !c.functions[fn] {
			c.Errorf("%s was executed but is not in the graph", fn)
		}
	}
	if c.Logf("%d functions executed", len(executed)); len(executed) < 300 {
		c.Error("that is too few")
	}
}

// enclosing returns the position of the innermost function whose body holds pos.
func enclosing(file *ast.File, pos token.Pos) (fn token.Pos) {
	ast.Inspect(file, func(n ast.Node) bool {
		if n == nil || pos < n.Pos() || pos >= n.End() {
			return false
		}
		if decl, ok := n.(*ast.FuncDecl); ok {
			fn = decl.Name.Pos()
		} else if lit, ok := n.(*ast.FuncLit); ok && pos >= lit.Body.Pos() {
			fn = lit.Pos()
		}
		return true
	})
	return fn
}

var (
	sampleLine   = regexp.MustCompile(`(?m)^ +\d+ +\d+: ([\d ]+)$`)
	locationLine = regexp.MustCompile(`(?m)^ +(?:(\d+): 0x\w+ M=\d+ )?(\S.*) (\S+):\d+:\d+ s=(\d+)`)

	// The compiler makes these, or calls them in its own way.
	notInSource = regexp.MustCompile(`^runtime|^internal/runtime/|^type:|\.(gowrap|deferwrap)\d+$|-fm$|\.init$|\.init\.func\d+\.|\.map\.init`)
)

// startsFunction reports whether a function or loop body can start at file:line. A
// profile now and then pairs a function's first line with the file of code inlined in it.
func startsFunction(place string) bool {
	colon := strings.LastIndexByte(place, ':')
	text, _ := os.ReadFile(place[:colon])
	line, _ := strconv.Atoi(place[colon+1:])
	lines := strings.Split("\n"+string(text), "\n")
	return line < len(lines) && (strings.Contains(lines[line], "func") || strings.Contains(lines[line], "range"))
}

// profiles checks each two neighbors on each sampled stack.
func (c *comparison) profiles(dir string) {
	profiles, _ := filepath.Glob(filepath.Join(dir, "*.prof"))
	raw := output(c.T, nil, "go", append([]string{"tool", "pprof", "-raw", "-symbolize=none"}, profiles...)...)
	locations, id := make(map[string][]string), ""
	for _, m := range locationLine.FindAllStringSubmatch(raw, -1) {
		if m[1] != "" {
			id = m[1]
		}
		fn := m[3] + ":" + m[4]
		if notInSource.MatchString(m[2]) || !strings.HasSuffix(m[3], ".go") || strings.Contains(m[3], "/src/runtime/") || strings.Contains(m[3], "/src/internal/runtime/") {
			fn = ""
		}
		locations[id] = append(locations[id], fn)
	}
	pairs := make(map[[2]string]bool)
	for _, m := range sampleLine.FindAllStringSubmatch(raw, -1) {
		var stack []string
		for id := range strings.FieldsSeq(m[1]) {
			stack = append(stack, locations[id]...)
		}
		for i := 1; i < len(stack) && !strings.Contains(strings.Join(stack, " "), "profiler.go"); i++ {
			if stack[i] != "" && stack[i-1] != "" {
				pairs[[2]string{stack[i], stack[i-1]}] = true
			}
		}
	}
	for pair := range pairs {
		if !c.calls[pair] && !strings.Contains(pair[0]+pair[1], "/coverage/") && startsFunction(pair[0]) && startsFunction(pair[1]) {
			c.Errorf("%s called %s, but the graph has no such edge", pair[0], pair[1])
		}
	}
	if c.Logf("%d pairs of caller and callee sampled", len(pairs)); len(pairs) < 30 {
		c.Error("that is too few")
	}
}
