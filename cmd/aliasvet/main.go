// Aliasvet finds bugs in Go programs by means of a pointer analysis.
//
// It runs by itself, or under go vet:
//
//	aliasvet ./...
//	go vet -vettool=$(which aliasvet) ./...
//
// Run "aliasvet help" for the checks and flags.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/suite"
	"github.com/aliasvet/aliasvet/internal/version"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/multichecker"
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("aliasvet: ")

	switch args := os.Args[1:]; {
	case len(args) == 0:
		usage(os.Stderr)
		os.Exit(2)
	case is(args, "help"):
		usage(os.Stdout)
	case slices.Equal(args, []string{"help", "hook"}):
		fmt.Print(hookHelp)
	case args[0] == "help":
		drive(suite.Analyzers(), args)
	case is(args, "version"), is(args, "-version"), is(args, "--version"), is(args, "-V"):
		fmt.Println(version.Line("aliasvet"))
	case is(args, "-V=full"):
		exit(printToolID())
	case slices.Contains(args, "-flags"):
		suite.New().AddFilterFlags(flag.CommandLine)
		new(options).addExplainFlag(flag.CommandLine)
		drive(suite.Analyzers(), args)
	case args[0] == "hook":
		exit(hook(args[1:]))
	case strings.HasSuffix(args[len(args)-1], ".cfg"):
		exit(vetUnit(args[:len(args)-1], args[len(args)-1]))
	default:
		exit(check(args))
	}
}

func is(args []string, word string) bool { return len(args) == 1 && args[0] == word }

// drive hands over to the driver of x/tools, which does not return.
func drive(analyzers []*analysis.Analyzer, args []string) {
	os.Args = append(os.Args[:1:1], args...)
	multichecker.Main(analyzers...)
}
