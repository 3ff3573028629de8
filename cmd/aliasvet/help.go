package main

import (
	"flag"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/tools/go/analysis"
)

const overview = `Aliasvet finds bugs in Go programs by means of a pointer analysis.

Usage:

    aliasvet [flags] packages           check packages
    go vet -vettool=$(which aliasvet) [flags] packages
                                        the same, using the build cache
    aliasvet hook [flags] files         check the modules that hold the files
    aliasvet help NAME                  show an analyzer's examples and flags
    aliasvet version                    print the version

Analyzers:

%s
Common flags (aliasvet -h lists all):

    -NAME          run only the checks so named
    -NAME=false    run all checks but those so named
    -fix           apply the suggested fixes
    -fix -diff     print the fixes as a diff instead
    -json          print findings as JSON

To silence a finding, put this on its line or above its statement, function or
package clause:

    //aliasvet:ignore CHECK reason
`

const hookHelp = `usage: aliasvet hook [flags] files

Hook runs go vet with aliasvet on the whole of each module or workspace that
holds one of the files. The flags go to go vet; write values as -name=value.
`

func listFlags() {
	fmt.Fprint(os.Stderr, "Usage: aliasvet [flags] packages\n\nRun 'aliasvet help' for an overview. The flags are:\n\n")
	if tags := flag.Lookup("tags"); tags != nil { // the driver says that it has no effect
		tags.Usage = "a comma-separated `list` of build tags, as for go build"
	}
	flag.PrintDefaults()
}

func usage(w io.Writer, analyzers []*analysis.Analyzer) {
	var list strings.Builder
	for _, a := range analyzers {
		title, _, _ := strings.Cut(a.Doc, "\n\n")
		fmt.Fprintf(&list, "    %-14s %s\n", a.Name, strings.Join(strings.Fields(title), " "))
	}
	fmt.Fprintf(w, overview, &list)
}
