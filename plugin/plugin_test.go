package plugin

import (
	"flag"
	"reflect"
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
	flags := allFlags(t)
	for name, field := range new(settings).flags() {
		f, ok := flags[name]
		if !ok {
			t.Errorf("setting %s has no flag", name)
			continue
		}
		delete(flags, name)
		_, isBool := f.Value.(interface{ IsBoolFlag() bool })
		if isBool != (field.Type() == reflect.TypeFor[*bool]()) {
			t.Errorf("setting %s is a %s, which does not fit its flag", name, field.Type())
		}
	}
	for name := range flags {
		t.Errorf("flag -%s has no setting: add a field to type settings", name)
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
		{object{"enabel": []string{"purity"}}, `unknown field "enabel" (the settings are enable, disable, `},
		{object{"ignore": object{"test": true}}, `unknown field "test"`},
		{object{"ignore": object{"tests": "sometimes"}}, "of type bool"},
		{object{"enable": []string{"unclose"}}, `unknown check "unclose"`},
		{object{"disable": []string{"pure"}}, `unknown check "pure"`},
	} {
		if _, err := build(test.settings); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("settings %v: got error %v, want %q", test.settings, err, test.want)
		}
	}
}

func TestRelatedPositionsAreDropped(t *testing.T) {
	check := &analysis.Analyzer{Run: func(pass *analysis.Pass) (any, error) {
		pass.Report(analysis.Diagnostic{Message: "used", Related: []analysis.RelatedInformation{{Message: "closed"}}})
		return nil, nil
	}}
	var got []analysis.Diagnostic
	withoutRelated(check).Run(&analysis.Pass{Report: func(d analysis.Diagnostic) { got = append(got, d) }})
	if diff := cmp.Diff([]analysis.Diagnostic{{Message: "used"}}, got); diff != "" {
		t.Errorf("diagnostics (-want +got):\n%s", diff)
	}
}
