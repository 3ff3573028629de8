package plugin

import (
	"flag"
	"slices"
	"strings"
	"testing"

	"github.com/aliasvet/aliasvet/passes"
	"github.com/aliasvet/aliasvet/passes/pointsto"
	"github.com/golangci/plugin-module-register/register"
	"github.com/google/go-cmp/cmp"
	"golang.org/x/tools/go/analysis"
)

// object is a YAML mapping as golangci-lint hands it to a plugin.
type object = map[string]any

// allFlags returns the flags of the command, and resets them after the test.
func allFlags(t *testing.T) map[string]*flag.Flag {
	flags := make(map[string]*flag.Flag)
	for _, a := range append(passes.All(), pointsto.Analyzer) {
		a.Flags.VisitAll(func(f *flag.Flag) {
			flags[a.Name+"."+f.Name] = f
			t.Cleanup(func() { f.Value.Set(f.DefValue) })
		})
	}
	return flags
}

func build(raw any) (names []string, err error) {
	newPlugin, err := register.GetPlugin("aliasvet")
	if err != nil {
		return nil, err
	}
	plugin, err := newPlugin(raw)
	if err != nil {
		return nil, err
	}
	analyzers, err := plugin.BuildAnalyzers()
	if err != nil {
		return nil, err
	}
	return namesOf(analyzers), analysis.Validate(analyzers)
}

func namesOf(analyzers []*analysis.Analyzer) (names []string) {
	for _, a := range analyzers {
		names = append(names, a.Name)
	}
	return names
}

func TestEveryFlagHasASetting(t *testing.T) {
	for name, f := range allFlags(t) {
		check, key, _ := strings.Cut(name, ".")
		var value any = f.DefValue
		if _, isBool := f.Value.(interface{ IsBoolFlag() bool }); isBool {
			value = f.DefValue == "true"
		}
		if _, err := build(object{check: object{key: value}}); err != nil {
			t.Errorf("flag -%s: %v", name, err)
		}
	}
}

func TestSettingsReachFlags(t *testing.T) {
	flags := allFlags(t)
	_, err := build(object{
		"ignore":   object{"generated": false},
		"pointsto": object{"own": []string{"example.com/a", "example.com/b"}, "budget": 2e9},
	})
	if err != nil {
		t.Fatal(err)
	}
	changed := make(map[string]string)
	for name, f := range flags {
		if f.Value.String() != f.DefValue {
			changed[name] = f.Value.String()
		}
	}
	want := map[string]string{
		"ignore.generated": "false",
		"pointsto.budget":  "2000000000",
		"pointsto.own":     "example.com/a,example.com/b",
	}
	if diff := cmp.Diff(want, changed); diff != "" {
		t.Errorf("changed flags (-want +got):\n%s", diff)
	}
}

func TestChoosingChecks(t *testing.T) {
	all := namesOf(passes.All())
	for _, test := range []struct {
		settings any
		want     []string
	}{
		{nil, all},
		{object{}, all},
		{object{"enable": all[:1]}, all[:1]},
		{object{"enable": all[0] + ", " + all[1]}, all[:2]},
		{object{"enable": nil, "disable": all[:1]}, all[1:]},
		{object{"enable": all, "disable": all[1:]}, all[:1]},
	} {
		if got, err := build(test.settings); err != nil || !slices.Equal(got, test.want) {
			t.Errorf("settings %v: got %v, %v, want %v", test.settings, got, err, test.want)
		}
	}
}

func TestBadSettings(t *testing.T) {
	allFlags(t)
	for _, test := range []struct {
		settings object
		want     string
	}{
		{object{"enabel": []string{"purity"}}, `unknown field "enabel" (the settings are baseline, disable, enable, `},
		{object{"ignore": object{"test": true}}, `unknown field "test"`},
		{object{"ignore": object{"tests": "sometimes"}}, "of type bool"},
		{object{"enable": []string{"unclose"}}, `unknown check "unclose"`},
		{object{"disable": []string{"pure"}}, `unknown check "pure"`},
		{object{"baseline": "missing.json"}, "-write-baseline"},
	} {
		if _, err := build(test.settings); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("settings %v: got error %v, want %q", test.settings, err, test.want)
		}
	}
}
