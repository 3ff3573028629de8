package main

import (
	"flag"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/aliasvet/aliasvet/internal/suite"
)

const overview = `Aliasvet finds bugs in Go programs by means of a pointer analysis.

Usage:

    aliasvet [flags] packages           check packages, such as ./...
    aliasvet hook [flags] files         check the modules that hold the files
    aliasvet help NAME                  show an analyzer's examples and flags
    aliasvet version                    print the version

It also runs under go vet -vettool. Settings go in .aliasvet.yml beside go.mod.

Analyzers:

%s
Common flags (aliasvet -h lists all):

    -NAME                  run only the checks so named
    -NAME=false            run all checks but those so named
    -explain               show the steps that lead to each finding
    -fix [-diff]           apply the suggested fixes, or print them as a diff
    -format=FORMAT         text, json, sarif or github
    -fail-on=SEVERITY      error, warning, note or none
    -write-baseline=FILE   record the findings that there are
    -baseline=FILE         hide the recorded findings
    -new-from-rev=REV      show only what the changes since a git revision bring

To silence a finding, put this on its line or above its statement, function or
package clause:

    //aliasvet:ignore CHECK reason
`

const hookHelp = `usage: aliasvet hook [flags] files

Hook runs go vet with aliasvet on the whole of each module or workspace that
holds one of the files. The flags go to go vet; write values as -name=value.
`

func listFlags(flags *flag.FlagSet) {
	fmt.Fprint(os.Stderr, "Usage: aliasvet [flags] packages\n\nRun 'aliasvet help' for an overview. The flags are:\n\n")
	flags.PrintDefaults()
}

func usage(w io.Writer) {
	var list strings.Builder
	for _, a := range suite.Analyzers() {
		title, _, _ := strings.Cut(a.Doc, "\n\n")
		fmt.Fprintf(&list, "    %-14s %s\n", a.Name, strings.Join(strings.Fields(title), " "))
	}
	fmt.Fprintf(w, overview, &list)
}
