// Pointsto explores what the pointers and calls of a Go program may reach.
//
// Usage:
//
//	pointsto command [flags] [arguments]
//
// Run "pointsto help" for the commands, and "pointsto help command" for the
// flags and examples of one.
package main

import (
	"bufio"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"

	"github.com/aliasvet/aliasvet/internal/version"
)

// A command is one of the things that pointsto does.
type command struct {
	name    string
	args    string // what follows the flags
	summary string
	help    string // with examples

	// setup declares the command's own flags and returns its body.
	setup func(flags *flag.FlagSet) action

	manyModes bool // -mode is a list
}

// An action runs a command on the arguments that follow its flags.
type action func(ctx context.Context, s *session, args []string) error

// commands lists the commands in the order of the help text.
var commands = []*command{
	callgraphCommand,
	queryCommand,
	effectsCommand,
	statsCommand,
	reportCommand,
}

// A usageError is a mistake on the command line.
type usageError string

func (e usageError) Error() string { return string(e) }

// gcPercent spends some of the memory that dropping syntax saves on fewer collections.
const gcPercent = 140

func main() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(gcPercent)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	context.AfterFunc(ctx, stop) // a second interrupt ends the process at once
	err := run(ctx, os.Args[1:])
	if err == nil {
		return
	}
	fmt.Fprintf(os.Stderr, "pointsto: %v\n", err)
	if _, ok := errors.AsType[usageError](err); ok {
		fmt.Fprintln(os.Stderr, `Run "pointsto help" for usage.`)
		os.Exit(2)
	}
	os.Exit(1)
}

func run(ctx context.Context, args []string) error {
	if len(args) == 0 {
		usage(os.Stderr)
		os.Exit(2)
	}
	switch name := args[0]; name {
	case "version", "-version", "--version":
		fmt.Println(version.Line("pointsto"))
		return nil
	case "help", "-h", "-help", "--help":
		if len(args) == 1 || args[1] == "help" || args[1] == "version" {
			usage(os.Stdout)
			return nil
		}
		if args[1] == "modes" {
			fmt.Print(modesHelp)
			return nil
		}
		args = []string{args[1], "-h"}
	}
	for _, c := range commands {
		if c.name == args[0] {
			return c.run(ctx, args[1:])
		}
	}
	return usageError(fmt.Sprintf("unknown command %q", args[0]))
}

func usage(w io.Writer) {
	fmt.Fprint(w, "Pointsto explores what the pointers and calls of a Go program may reach.\n\n")
	fmt.Fprint(w, "Usage:\n\n\tpointsto command [flags] [arguments]\n\nThe commands are:\n\n")
	for _, c := range commands {
		fmt.Fprintf(w, "\t%-10s %s\n", c.name, c.summary)
	}
	fmt.Fprintf(w, "\t%-10s %s\n", "version", "print the version")
	fmt.Fprint(w, "\nRun \"pointsto help command\" for its flags and examples, and\n\"pointsto help modes\" for the values of -mode.\n")
}

func (c *command) run(ctx context.Context, args []string) error {
	flags := flag.NewFlagSet(c.name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.Usage = func() {}
	out := bufio.NewWriter(os.Stdout)
	s := newSession(flags, out)
	body := c.setup(flags)
	switch err := flags.Parse(args); {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprintf(out, "usage: pointsto %s [flags] %s\n\n%s\n\nFlags:\n\n", c.name, c.args, strings.TrimSpace(c.help))
		flags.SetOutput(out)
		flags.PrintDefaults()
		return out.Flush()
	case err != nil:
		return usageError(err.Error())
	}
	if err := s.checkModes(c.manyModes); err != nil {
		return err
	}
	err := body(ctx, s, flags.Args())
	s.progress("")
	if flushErr := out.Flush(); err == nil {
		err = flushErr
	}
	if ctx.Err() != nil {
		return errors.New("interrupted")
	}
	return err
}
