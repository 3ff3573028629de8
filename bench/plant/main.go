// Plant measures what aliasvet misses. It plants bugs in copies of real modules,
// at sites drawn uniformly with a fixed seed, and prints the share that is found.
//
//	go run ./plant -tool=$(which aliasvet) DIR...
//
// A round plants bugs of every kind at once, at most one in a function, as one
// run of the tool for each would take hours. No planted bug is vetted: some are
// harmless, and those count as missed.
package main

import (
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"slices"
	"text/tabwriter"
)

var (
	tool     = flag.String("tool", "aliasvet", "the aliasvet `binary`")
	count    = flag.Int("n", 15, "bugs of each kind to plant in each module")
	seed     = flag.Uint64("seed", 1, "seed for drawing the sites")
	complete = flag.Bool("complete", false, "print the share of complete answers instead")
	verbose  = flag.Bool("v", false, "list each bug and whether it was found")
)

type score struct{ planted, found int }

func main() {
	log.SetFlags(0)
	flag.Parse()
	if flag.NArg() == 0 {
		log.Fatal("usage: plant [flags] module-directory...")
	}
	if *complete {
		if err := printComplete(flag.Args()); err != nil {
			log.Fatal(err)
		}
		return
	}
	scores := make(map[string]score)
	for _, dir := range flag.Args() {
		if err := measure(dir, scores); err != nil {
			log.Fatalf("%s: %v", dir, err)
		}
	}
	w := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "check\tplanted\tfound\tshare")
	for _, check := range append(slices.Clip(checks), "all") {
		s := scores[check]
		fmt.Fprintf(w, "%s\t%d\t%d\t%.0f%%\n", check, s.planted, s.found, 100*float64(s.found)/float64(max(1, s.planted)))
	}
	w.Flush()
}

func measure(original string, scores map[string]score) error {
	dir, err := os.MkdirTemp("", "plant")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if err := copyModule(dir, original); err != nil {
		return err
	}
	sites, err := findSites(dir)
	if err != nil {
		return err
	}
	before, err := run(dir)
	if err != nil {
		return err
	}
	bugs := draw(sites)
	if err := apply(bugs); err != nil {
		return err
	}
	after, err := run(dir)
	if err != nil {
		return err
	}
	after = slices.DeleteFunc(after, func(f finding) bool { return slices.ContainsFunc(before, f.sameLine) })
	for _, bug := range bugs {
		found := slices.ContainsFunc(after, bug.explains)
		for _, check := range []string{bug.check, "all"} {
			s := scores[check]
			if s.planted++; found {
				s.found++
			}
			scores[check] = s
		}
		if *verbose {
			fmt.Printf("%s found=%t %s%s:%d\n", bug.check, found, original, bug.file[len(dir):], bug.line)
		}
	}
	return nil
}

// draw picks the sites to plant at.
func draw(sites []site) (bugs []site) {
	random := rand.New(rand.NewPCG(*seed, 0))
	random.Shuffle(len(sites), func(i, j int) { sites[i], sites[j] = sites[j], sites[i] })
	drawn := make(map[string]int)
	for _, s := range sites {
		sameFunc := func(other site) bool { return other.file == s.file && other.first == s.first }
		if drawn[s.check] < *count && !slices.ContainsFunc(bugs, sameFunc) {
			drawn[s.check]++
			bugs = append(bugs, s)
		}
	}
	return bugs
}
