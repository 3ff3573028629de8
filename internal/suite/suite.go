// Package suite is the checks as a user has set them up. Every driver asks it
// which checks to run, with which flags, and which of their findings to show.
//
// The command line, or the plugin's settings, come first. The settings file then
// fills in what they leave open.
package suite

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"github.com/aliasvet/aliasvet/internal/baseline"
	"github.com/aliasvet/aliasvet/internal/finding"
	"github.com/aliasvet/aliasvet/internal/settings"
	"github.com/aliasvet/aliasvet/internal/workspace"
	"github.com/aliasvet/aliasvet/passes"
	"github.com/aliasvet/aliasvet/passes/pointsto"
	"golang.org/x/tools/go/analysis"
)

// Analyzers returns all that has flags: the checks and the fact pass.
func Analyzers() []*analysis.Analyzer { return append(passes.All(), pointsto.Analyzer) }

// A Suite is a choice of checks, flags and findings. The flags of the checks are
// variables of their packages, so a process can have only one.
type Suite struct {
	// Root is the directory of the settings file, or else of the workspace or module.
	Root string

	// File is the settings file, or "".
	File string

	FailOn       finding.Threshold
	BaselineFile string

	// Baseline reads BaselineFile on its first call.
	Baseline func() (baseline.Baseline, error)

	workspace       workspace.Workspace
	flags           *flag.FlagSet // one for each setting
	given           []flag.Value  // those that the file must leave alone
	enable, disable checkList
	exclude         patterns
}

// New returns the suite with its defaults.
func New() *Suite {
	s := &Suite{flags: flag.NewFlagSet("", flag.ContinueOnError)}
	s.flags.Var(&s.enable, "enable", "")
	s.flags.Var(&s.disable, "disable", "")
	s.AddFilterFlags(s.flags)
	addCheckFlags(s.flags)
	s.Baseline = sync.OnceValues(func() (baseline.Baseline, error) {
		if s.BaselineFile == "" {
			return nil, nil
		}
		return baseline.Read(s.BaselineFile)
	})
	return s
}

// AddFilterFlags adds the flags that choose among the findings.
func (s *Suite) AddFilterFlags(flags *flag.FlagSet) {
	flags.Var(&s.FailOn, "fail-on", "the least `severity` that fails the run: error, warning, note (the default) or none")
	flags.Var(&s.exclude, "exclude", "comma-separated `patterns` of the files and directories in which to report nothing")
	flags.StringVar(&s.BaselineFile, "baseline", s.BaselineFile, "hide the findings recorded in this `file`")
}

func addCheckFlags(flags *flag.FlagSet) {
	for _, a := range Analyzers() {
		a.Flags.VisitAll(func(f *flag.Flag) {
			flags.Var(f.Value, a.Name+"."+f.Name, f.Usage)
			flags.Lookup(a.Name + "." + f.Name).DefValue = f.DefValue
		})
	}
}

// Parse adds the suite's flags to those of a command, and parses its arguments.
func (s *Suite) Parse(flags *flag.FlagSet, args []string) error {
	s.AddFilterFlags(flags)
	addCheckFlags(flags)
	for _, a := range Analyzers() {
		flags.BoolFunc(a.Name, fmt.Sprintf("enable %q analysis", a.Name), func(value string) error {
			on, err := strconv.ParseBool(value)
			s.choose(a.Name, on)
			return err
		})
	}
	err := flags.Parse(args)
	flags.Visit(func(f *flag.Flag) {
		if own := s.flags.Lookup(f.Name); own != nil {
			s.given = append(s.given, own.Value)
		}
	})
	return err
}

// choose enables or disables a check, whatever was said of it before.
func (s *Suite) choose(name string, on bool) {
	isName := func(other string) bool { return other == name }
	s.enable, s.disable = slices.DeleteFunc(s.enable, isName), slices.DeleteFunc(s.disable, isName)
	if on {
		s.enable = append(s.enable, name)
	} else {
		s.disable = append(s.disable, name)
	}
}

// Decode is like [Suite.Parse], for settings in parsed YAML.
func (s *Suite) Decode(parsed any) error {
	list, err := settings.Decode(parsed, s.flags)
	if err != nil {
		return err
	}
	for _, setting := range list {
		if err := setting.Apply(s.flags); err != nil {
			return err
		}
		if setting.Name != "enable" && setting.Name != "disable" {
			s.given = append(s.given, s.flags.Lookup(setting.Name).Value)
		}
	}
	return nil
}

// Load reads the settings file for a run that is started in dir, an absolute path.
func (s *Suite) Load(dir string) (err error) {
	s.workspace = workspace.At(dir)
	roots := s.workspace.Roots()
	if len(roots) == 0 {
		roots = []string{dir}
	}
	s.Root, s.BaselineFile = roots[0], inDir(dir, s.BaselineFile)
	if s.File, err = settings.Find(roots...); s.File == "" {
		return err
	}
	s.Root = filepath.Dir(s.File)
	list, err := settings.Read(s.File, s.flags)
	if err != nil {
		return err
	}
	chosen := len(s.enable) > 0
	for _, setting := range list {
		if s.IsGiven(setting.Name) || chosen && (setting.Name == "enable" || setting.Name == "disable") {
			continue
		}
		if err := setting.Apply(s.flags); err != nil {
			return err
		}
	}
	if !chosen && len(s.enable) > 0 && !slices.ContainsFunc(s.enable, s.Runs) {
		return fmt.Errorf("%s: no check is left to run: all that it enables (%s) are also turned off", s.File, &s.enable)
	}
	s.BaselineFile = inDir(s.Root, s.BaselineFile)
	return nil
}

// IsGiven reports whether the named flag was set other than by the settings file.
func (s *Suite) IsGiven(name string) bool {
	return slices.Contains(s.given, s.flags.Lookup(name).Value)
}

func inDir(dir, name string) string {
	if name == "" || filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(dir, filepath.FromSlash(strings.ReplaceAll(name, `\`, "/")))
}

// Runs reports whether the named check is chosen.
func (s *Suite) Runs(check string) bool {
	return (len(s.enable) == 0 || slices.Contains(s.enable, check)) && !slices.Contains(s.disable, check)
}

// Require adds a check to the chosen ones. Call it after [Suite.Load], which could drop the check again.
func (s *Suite) Require(check string) {
	all := len(s.enable) == 0
	if s.choose(check, true); all {
		s.enable = nil
	}
}

// Checks returns the chosen checks.
func (s *Suite) Checks() []*analysis.Analyzer {
	return passes.Select(s.Runs)
}

// Args returns the flags by which another process would run the same checks in the same way.
func (s *Suite) Args() (args []string) {
	for _, a := range passes.All() {
		if !s.Runs(a.Name) {
			args = append(args, "-"+a.Name+"=false")
		}
	}
	s.flags.VisitAll(func(f *flag.Flag) {
		if strings.Contains(f.Name, ".") && f.Value.String() != f.DefValue {
			args = append(args, fmt.Sprintf("-%s=%s", f.Name, f.Value))
		}
	})
	return args
}

// Digest returns a name for all that [Suite.Load] has found which can change a
// result, and which a driver's cache knows nothing of. It is "" if there is nothing.
func (s *Suite) Digest() (string, error) {
	// A module that is taken from a directory may be a dependency or the user's own.
	modules, borrows := s.workspace.Modules()
	if !borrows {
		modules = nil
	}
	known, err := s.Baseline()
	if s.File == "" && known == nil && !borrows {
		return "", err
	}
	return fmt.Sprintf("%.12x", sha256.Sum256(fmt.Appendf(nil, "%q %q %q %q %q", s.Args(), s.FailOn, s.exclude, known, modules))), err
}

// A checkList is a [flag.Value] that gathers the names of checks.
type checkList []string

func (l *checkList) String() string { return strings.Join(*l, ",") }

func (l *checkList) Set(text string) error {
	var names []string
	for _, a := range passes.All() {
		names = append(names, a.Name)
	}
	for name := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' || unicode.IsSpace(r) }) {
		if !slices.Contains(names, name) {
			return fmt.Errorf("unknown check %q: the checks are %s", name, strings.Join(names, ", "))
		}
		*l = append(*l, name)
	}
	return nil
}
