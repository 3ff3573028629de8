// Calls that have effects, but whose result is the new length of a slice.
package resized

import (
	"io"
	"iter"
	"log"
	"slices"
)

func library(names []string) []string {
	slices.Delete(names, 0, 1)   // want `result of slices.Delete is dropped: it is names with its new length, and the old names is used later`
	slices.Insert(names, 0, "a") // want `result of slices.Insert is dropped`
	slices.Compact(names)        // want `result of slices.Compact is dropped`
	slices.Reverse(names)
	return names
}

func neverUsedAgain(names []string) {
	slices.Delete(names, 0, 1)
}

func withFlags(args []string, verbose bool) []string {
	if verbose {
		log.Print("verbose")
		args = append(args, "-v")
	}
	return args
}

func withAll(list []string, more iter.Seq[string]) []string {
	for s := range more {
		list = append(list, s)
	}
	return list
}

func own(args []string, more iter.Seq[string]) []string {
	withFlags(args, true) // want `result of withFlags is dropped`
	withAll(args, more)   // want `result of withAll is dropped`
	return args
}

func intoArray() [4]string {
	var array [4]string
	view := array[:0]
	withFlags(view, true)
	log.Print(len(view))
	return array
}

// send returns its buffer only so that it can be used again.
func send(w io.Writer, scratch []byte, line string) []byte {
	scratch = append(scratch[:0], line...)
	w.Write(scratch)
	return scratch
}

// fill returns a prefix whose length the caller may know.
func fill(buf []byte, text string) []byte { return buf[:copy(buf, text)] }

func sorted(list []int) []int {
	slices.Sort(list[:len(list)/2])
	return list
}

func inPlace(w io.Writer, buf []byte, list []int) ([]byte, []int) {
	send(w, buf, "line")
	fill(buf, "text")
	sorted(list)
	return buf, list
}
