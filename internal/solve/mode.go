package solve

import (
	"cmp"
	"fmt"
	"go/token"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/lazy"
)

// A Mode is a policy as the user names it. The zero Mode is the default.
// It implements [flag.Value].
type Mode struct {
	name   string
	policy Policy // nil for the default and for the modes of Milanova et al.

	family *family
}

// A family holds the parameters of an [ObjectSensitive] policy.
type family struct {
	depth       int
	depthAt     map[constraint.Place]int
	siteContext bool // only the receiver's own site is the context
	replicate   Variables
	maxSites    int // for Approximate, or 0
}

var (
	fixedModes = map[string]Policy{
		"":                  nil,
		"default":           nil,
		"field-insensitive": FieldInsensitive{},
		"field-based":       FieldBased{},
		"field-sensitive":   Insensitive{},
		"insensitive":       Insensitive{},
		"zcwl":              ZCWL{},
	}
	families = map[string]family{
		"objsens1":    {depth: 1, replicate: Parameters},
		"objsens2":    {depth: 1, replicate: ParametersAndResults},
		"fullobjsens": {depth: 2, siteContext: true},
		"objsens":     {depth: 2, siteContext: true, maxSites: 50},
	}
	variables = map[string]Variables{"receiver": ReceiverOnly, "params": Parameters, "results": ParametersAndResults, "all": AllVariables}

	stringMode  = lazy.Regexp(`^([1-9]\d{0,5})(h(\d{1,6})?)?-(object|call)$`)
	depthOption = lazy.Regexp(`^depth(?:@([^/\\]+):([1-9]\d{0,8}))?=([1-9]\d{0,5})$`)
	sitesOption = lazy.Regexp(`^sites=([1-9]\d{0,8})$`)
)

// ParseMode returns the mode of the given name.
func ParseMode(name string) (Mode, error) {
	base, options, hasOptions := strings.Cut(name, "+")
	base = strings.ToLower(base)
	mode := Mode{name: name}
	if f, ok := families[base]; ok {
		mode.family = &f
		for option := range strings.SplitSeq(options, "+") {
			if hasOptions && !f.set(option) {
				return Mode{}, fmt.Errorf("mode %q has a bad option %q: want depth=K, depth@file.go:line=K, vars=receiver|params|results|all or, for objsens, sites=N", name, option)
			}
		}
		return mode, nil
	}
	var ok bool
	if m := stringMode().FindStringSubmatch(base); m != nil {
		depth, heap := number(m[1]), number(m[3])
		if m[2] == "h" {
			heap = depth
		}
		if heap > depth {
			return Mode{}, fmt.Errorf("mode %q has a heap depth greater than its context depth", name)
		}
		if mode.policy = (CallSites{depth, heap}); m[4] == "object" {
			mode.policy = Receivers{depth, heap}
		}
	} else if mode.policy, ok = fixedModes[base]; !ok {
		return Mode{}, fmt.Errorf("unknown mode %q: want default, field-insensitive, field-based, field-sensitive, "+
			"K-object, KH-object, K-call or KH-call for a number K, zcwl, objsens1, objsens2, objsens or fullobjsens", name)
	}
	if hasOptions {
		return Mode{}, fmt.Errorf("mode %q takes no options", base)
	}
	return mode, nil
}

// number returns the value of a few digits, or 0 for none.
func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

// set applies an option and reports whether it is valid.
func (f *family) set(option string) (ok bool) {
	if name, isVars := strings.CutPrefix(option, "vars="); isVars {
		f.replicate, ok = variables[name]
		return ok
	}
	if m := sitesOption().FindStringSubmatch(option); m != nil && f.maxSites > 0 {
		f.maxSites = number(m[1])
		return true
	}
	switch m := depthOption().FindStringSubmatch(option); {
	case m == nil:
		return false
	case m[1] == "":
		f.depth = number(m[3])
	default:
		if f.depthAt == nil {
			f.depthAt = make(map[constraint.Place]int)
		}
		f.depthAt[constraint.Place{File: m[1], Line: number(m[2])}] = number(m[3])
	}
	return true
}

// Policy returns the mode's policy for a program with positions in fset. The
// default mode has the policy that is passed in.
func (m Mode) Policy(fset *token.FileSet, byDefault Policy) Policy {
	switch {
	case m.family != nil:
		return m.family.policy(fset)
	case m.policy != nil:
		return m.policy
	}
	return byDefault
}

func (f *family) policy(fset *token.FileSet) Policy {
	p := ObjectSensitive{ContextDepth: f.depth, Replicate: f.replicate}
	for _, depth := range f.depthAt {
		p.ContextDepth = max(p.ContextDepth, depth)
	}
	if f.siteContext {
		p.ContextDepth = max(1, p.ContextDepth-1)
	}
	p.NameDepth = func(op *constraint.Op) int {
		if len(f.depthAt) == 0 {
			return f.depth
		}
		place := op.Place
		if place == nil {
			posn := fset.Position(op.Pos)
			place = &constraint.Place{File: filepath.Base(posn.Filename), Line: posn.Line}
		}
		if depth, ok := f.depthAt[*place]; ok {
			return depth
		}
		return f.depth
	}
	if f.maxSites > 0 {
		return Approximate{Full: p, MaxSites: f.maxSites}
	}
	return p
}

func (m Mode) String() string {
	return cmp.Or(m.name, "default")
}

// Set parses name into m.
func (m *Mode) Set(name string) error {
	mode, err := ParseMode(name)
	if err == nil {
		*m = mode
	}
	return err
}
