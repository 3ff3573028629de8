package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/aliasvet/aliasvet/internal/finding"
	"github.com/aliasvet/aliasvet/internal/output"
	"github.com/aliasvet/aliasvet/internal/revision"
	"github.com/aliasvet/aliasvet/internal/runner"
	"github.com/aliasvet/aliasvet/internal/settings"
	"github.com/aliasvet/aliasvet/internal/suite"
)

// A run is one call of the command on some packages.
type run struct {
	options
	suite    *suite.Suite
	patterns []string
	dir      string
	terminal bool // standard error is one

	report  output.Report
	remarks []string // for the summary
}

// check checks the packages that args name.
func check(args []string) (err error) {
	r := &run{suite: suite.New()}
	if err := r.parse(args); err != nil {
		if errors.Is(err, flag.ErrHelp) {
			return nil
		}
		return err
	}
	if r.dir, err = os.Getwd(); err != nil {
		return err
	}
	if err := r.suite.Load(r.dir); err != nil {
		return err
	}
	if r.unusedIgnores {
		r.suite.Require("ignore") // which lists the directives
	}
	if err := r.suite.CheckProtocols(r.dir, r.buildFlags()); err != nil {
		return err
	}
	if r.debugArgs != nil {
		return r.inOneProcess()
	}
	if info, err := os.Stderr.Stat(); err == nil {
		null, _ := os.Stat(os.DevNull)
		r.terminal = info.Mode()&os.ModeCharDevice != 0 && !os.SameFile(info, null) && os.Getenv("TERM") != "dumb"
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	defer r.progress("")
	return r.check(ctx)
}

func (r *run) parse(args []string) error {
	flags := r.commandFlags()
	if err := r.suite.Parse(flags, args); errors.Is(err, flag.ErrHelp) {
		return err
	} else if err != nil {
		return exitUsage
	}
	r.patterns = flags.Args()
	if i := slices.IndexFunc(r.patterns, func(p string) bool { return strings.HasPrefix(p, "-") }); i >= 0 {
		return fmt.Errorf("flag %s must come before the packages", r.patterns[i])
	}
	if len(r.patterns) == 0 {
		return errors.New("name the packages to check: ./... is all of them")
	}
	if err := r.reconcile(); err != nil {
		log.Print(err)
		return exitUsage
	}
	return nil
}

// inOneProcess leaves the run to the driver of x/tools, for its debugging flags.
func (r *run) inOneProcess() error {
	if flags := r.buildFlags(); flags != nil { // the driver accepts -tags, and ignores it
		// The variable would hide a GOFLAGS that was set by "go env -w".
		goflags, err := exec.Command("go", "env", "GOFLAGS").Output()
		if err != nil {
			return err
		}
		os.Setenv("GOFLAGS", strings.Join(append(strings.Fields(string(goflags)), flags...), " "))
	}
	checks := r.suite.For(suite.Driver{Explain: r.explain})
	drive(checks, slices.Concat(r.driverArgs(), r.debugArgs, []string{fmt.Sprint("-test=", r.tests)}, r.patterns))
	return nil
}

func (r *run) check(ctx context.Context) error {
	known, err := r.readKnown(ctx) // before the long wait
	if err != nil {
		return err
	}
	loaded, err := r.load(ctx, nil, "checking")
	if err != nil {
		return err
	}
	defer loaded.Close()
	result, err := loaded.Check(ctx, func(string) bool { return true })
	if err != nil {
		return err
	}
	r.report = output.Report{
		Result: result, Checks: r.suite.Checks(), Packages: loaded.Packages(),
		Dir: r.dir, Repo: cmp.Or(revision.Top(r.dir), r.suite.Root),
		Explain: r.explain, Context: r.context,
	}
	r.noticeUnreadSettings()
	if err := r.choose(ctx, known); err != nil {
		return err
	}
	r.progress("")

	switch {
	case r.writeBaseline != "":
		r.report.Trouble(os.Stderr)
		return r.record(known.baseline)
	case r.fix:
		r.report.Trouble(os.Stderr)
		err = loaded.Fix(ctx, r.report.Findings, r.diff)
	default:
		err = r.print()
	}
	fails := func(f finding.Finding) bool { return r.suite.FailOn.Fails(f.Severity) }
	switch {
	case err != nil:
		return err
	case len(r.report.Failures) > 0:
		return exitError
	case !r.fix && !r.json && slices.ContainsFunc(r.report.Findings, fails):
		return exitFindings
	}
	return nil
}

// load lists the packages as they are under an overlay, which may be nil.
func (r *run) load(ctx context.Context, overlay map[string]string, doing string) (*runner.Runner, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	r.progress("listing packages")
	return runner.Load(ctx, runner.Config{
		Tool: self, Args: r.suite.Args(), Root: r.suite.Root,
		BuildFlags: r.buildFlags(), Tests: r.tests, Overlay: overlay,
		Progress: func(done, total int) { r.progress(fmt.Sprintf("%s: %d of %d packages", doing, done, total)) },
	}, r.patterns)
}

// progress replaces the status line on a terminal. An empty status erases it.
func (r *run) progress(status string) {
	if r.terminal {
		fmt.Fprint(os.Stderr, "\r\x1b[K", status)
	}
}

// noticeUnreadSettings tells of the settings files of a workspace's other modules.
func (r *run) noticeUnreadSettings() {
	seen := map[string]bool{r.suite.Root: true}
	for _, pkg := range r.report.Packages {
		if m := pkg.Module; m != nil && m.Main && !seen[m.Dir] {
			seen[m.Dir] = true
			if name, _ := settings.Find(m.Dir); name != "" {
				text := fmt.Sprintf("%s is not read: a run has one settings file, that of %s", relative(name), r.suite.Root)
				r.report.Notices = append(r.report.Notices, finding.Notice{Package: pkg.PkgPath, Remark: finding.Remark{Text: text}})
			}
		}
	}
}

func (r *run) print() (err error) {
	switch r.format {
	case "json":
		err = r.report.JSON(os.Stdout)
	case "sarif":
		err = r.report.SARIF(os.Stdout)
	case "github":
		err = r.report.GitHub(os.Stdout)
	default:
		err = r.report.Text(os.Stderr)
	}
	if r.format != "github" { // whose log has both streams
		r.report.Trouble(os.Stderr)
	}
	quiet := len(r.report.Findings) == 0 && len(r.remarks) == 0 && !r.terminal
	if !quiet && !r.json && len(r.report.Failures) == 0 {
		fmt.Fprintln(os.Stderr, strings.Join(append([]string{r.report.Summary()}, r.remarks...), "; "))
	}
	return err
}
