package main

import (
	"errors"
	"flag"
	"fmt"
	"slices"
	"strings"
)

// options holds the flags that are not also settings.
type options struct {
	json, fix, diff, explain bool
	context                  int
	tests                    bool
	tags                     string

	// These are not for go vet.
	format                    string
	writeBaseline, newFromRev string
	unusedIgnores             bool
	debugArgs                 []string
}

func (o *options) addExplainFlag(flags *flag.FlagSet) {
	flags.BoolVar(&o.explain, "explain", false, "show the steps that lead to each finding")
}

// unitFlags returns the flags that go vet may pass on.
func (o *options) unitFlags() *flag.FlagSet {
	flags := flag.NewFlagSet("aliasvet", flag.ContinueOnError)
	o.addExplainFlag(flags)
	flags.BoolVar(&o.json, "json", false, "print the findings as JSON, and exit with status 0")
	flags.BoolVar(&o.fix, "fix", false, "apply the suggested fixes")
	flags.BoolVar(&o.diff, "diff", false, "with -fix, print a unified diff and change no file")
	flags.IntVar(&o.context, "c", -1, "show each finding's line with this many `lines` around it")
	flags.BoolVar(&o.tests, "test", true, "check the tests too")
	flags.StringVar(&o.tags, "tags", "", "a comma-separated `list` of build tags, as for go build")
	flags.Bool("source", false, "no effect (deprecated)")
	flags.Bool("all", false, "no effect (deprecated)")
	flags.BoolFunc("v", "the same as -debug=v", o.debugArg("v"))
	return flags
}

// commandFlags returns the flags of the command when it runs by itself.
func (o *options) commandFlags() *flag.FlagSet {
	flags := o.unitFlags()
	flags.Usage = func() { listFlags(flags) }
	flags.Func("format", "the `format` of the findings: text (the default), json, sarif or github", func(name string) error {
		if o.format = name; !slices.Contains([]string{"text", "json", "sarif", "github"}, name) {
			return errors.New("want text, json, sarif or github")
		}
		return nil
	})
	flags.StringVar(&o.writeBaseline, "write-baseline", "", "record the findings in this `file`, and print none")
	flags.StringVar(&o.newFromRev, "new-from-rev", "", "show only the findings that the changes since this git `revision` bring")
	flags.BoolVar(&o.unusedIgnores, "unused-ignores", false, "also report the directives that silence nothing")
	const inOneProcess = "; runs in one process, without the cache"
	flags.Func("debug", "debug `flags`, any subset of \"fpstv\""+inOneProcess, o.debugArg("debug"))
	flags.Func("cpuprofile", "write a CPU profile to this `file`"+inOneProcess, o.debugArg("cpuprofile"))
	flags.Func("memprofile", "write a memory profile to this `file`"+inOneProcess, o.debugArg("memprofile"))
	flags.Func("trace", "write a trace to this `file`"+inOneProcess, o.debugArg("trace"))
	return flags
}

func (o *options) debugArg(name string) func(string) error {
	return func(value string) error {
		o.debugArgs = append(o.debugArgs, "-"+name+"="+value)
		return nil
	}
}

// reconcile refuses the flags that do not go together, and lets format and json agree.
func (o *options) reconcile() error {
	if o.json && o.format != "" && o.format != "json" {
		return fmt.Errorf("-json and -format=%s do not go together", o.format)
	}
	if o.json || o.format == "json" {
		o.json, o.format = true, "json"
	}
	if o.writeBaseline != "" && (o.fix || o.newFromRev != "") {
		return errors.New("-write-baseline goes with neither -fix nor -new-from-rev")
	}
	if o.debugArgs != nil && (o.writeBaseline != "" || o.newFromRev != "" || o.unusedIgnores || o.format == "sarif" || o.format == "github") {
		return fmt.Errorf("%s goes only with the flags that go vet takes", o.debugArgs[0])
	}
	return nil
}

// driverArgs returns the flags that are left to the driver of x/tools.
func (o *options) driverArgs() []string {
	return []string{fmt.Sprint("-json=", o.json), fmt.Sprint("-fix=", o.fix), fmt.Sprint("-diff=", o.diff), fmt.Sprint("-c=", o.context)}
}

// buildFlags returns the flags for the go command.
func (o *options) buildFlags() []string {
	if o.tags == "" {
		return nil
	}
	return []string{"-tags=" + strings.Join(strings.Fields(o.tags), ",")}
}
