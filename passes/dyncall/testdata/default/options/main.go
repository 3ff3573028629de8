// Options that end the program early do not guard the rest of it.
package main

import "flag"

var (
	version = flag.Bool("version", false, "")
	input   = flag.String("input", "", "")
	process func(string)
)

func main() {
	flag.Parse()
	if *version {
		println("1.0")
		return
	}
	if *input == "" {
		flag.Usage()
		return
	}
	process(*input) // want `variable process is never set`
}
