package main

import (
	"fmt"
	"io"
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

func usage(w io.Writer, analyzers []*analysis.Analyzer) {
	var list strings.Builder
	for _, a := range analyzers {
		title, _, _ := strings.Cut(a.Doc, "\n\n")
		fmt.Fprintf(&list, "    %-14s %s\n", a.Name, strings.Join(strings.Fields(title), " "))
	}
	fmt.Fprintf(w, overview, &list)
}
