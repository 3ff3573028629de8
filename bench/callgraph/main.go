// Callgraph compares "pointsto callgraph" with variable type analysis on the
// commands named, by default cmd/vet, cmd/go and cmd/compile. Run it in bench:
//
//	go run ./callgraph
//
// Times and memory are of the whole process. Dynamic edges are the distinct pairs
// of the line of a call that is not static and the line that declares its callee.
package main

import (
	"encoding/json"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

func main() {
	programs := os.Args[1:]
	if len(programs) == 0 {
		programs = []string{"cmd/vet", "cmd/go", "cmd/compile"}
	}
	bin, err := os.MkdirTemp("", "callgraph")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(bin)
	pointsto, vta := filepath.Join(bin, "pointsto"), filepath.Join(bin, "vta")
	run("go", "build", "-C", "..", "-o", pointsto, "./cmd/pointsto")
	run("go", "build", "-o", vta, "./callgraph/vta")

	for _, program := range programs {
		peer, ours := run(vta, program), run(pointsto, "callgraph", "-format=json", program)
		theirs := len(peerEdges(peer.out))
		dynamic, reflective := ourEdges(ours.out)
		fmt.Printf("%s: VTA has %d dynamic edges and takes %.1fs, %.1fs of CPU\n", program, theirs, peer.wall.Seconds(), peer.cpu.Seconds())
		fmt.Printf("\tedges %.2fx (%d), with reflect edges %.2fx (%d)\n", ratio(dynamic, theirs), dynamic, ratio(dynamic+reflective, theirs), dynamic+reflective)
		fmt.Printf("\ttime %.2fx, CPU %.2fx, memory %.2fx\n", ratio(ours.wall, peer.wall), ratio(ours.cpu, peer.cpu), ratio(ours.peak, peer.peak))
	}
}

func ratio[T int | int64 | time.Duration](a, b T) float64 { return float64(a) / float64(b) }

// A process is a command that has run.
type process struct {
	out       []byte
	wall, cpu time.Duration
	peak      int64
}

func run(name string, args ...string) process {
	cmd := exec.Command(name, args...)
	cmd.Stderr = os.Stderr
	start := time.Now()
	out, err := cmd.Output()
	if err != nil {
		log.Fatalf("%s: %v", cmd, err)
	}
	state := cmd.ProcessState
	return process{out, time.Since(start), state.UserTime() + state.SystemTime(), peakMemory(state)}
}

// line removes the column from a position.
func line(pos string) string { return pos[:max(0, strings.LastIndexByte(pos, ':'))] }

func peerEdges(out []byte) map[[2]string]bool {
	edges := make(map[[2]string]bool)
	for text := range strings.Lines(string(out)) {
		if fields := strings.Split(text, "\t"); fields[2] != "static" {
			edges[[2]string{line(fields[0]), line(fields[3])}] = true
		}
	}
	return edges
}

func ourEdges(out []byte) (dynamic, reflective int) {
	var graph struct {
		Functions []struct{ Name, Pos string }
		Edges     []struct{ Callee, Pos, Kind string }
	}
	if err := json.Unmarshal(out, &graph); err != nil {
		log.Fatal(err)
	}
	declared := make(map[string]string)
	for _, fn := range graph.Functions {
		declared[fn.Name] = line(fn.Pos)
	}
	edges := map[string]map[[2]string]bool{"static": {}, "dynamic": {}, "reflect": {}}
	for _, e := range graph.Edges {
		edges[e.Kind][[2]string{line(e.Pos), declared[e.Callee]}] = true
	}
	return len(edges["dynamic"]), len(edges["reflect"])
}
