package plugin

import (
	"encoding/json"
	"fmt"
	"iter"
	"reflect"
	"strings"
	"unicode"

	"golang.org/x/tools/go/analysis"
)

// settings is the plugin's section of .golangci.yml, whose keys match the field
// names in any case. Each nested struct is named for an analyzer and each of its
// fields for a flag; a nil field leaves the flag alone.
type settings struct {
	Enable, Disable list

	Ignore struct {
		Generated, Tests *bool
	}
	Pointsto struct {
		Own         *list
		Mode        *string
		Budget, Cap *uint64
		Debug       *bool
	}
	TypeAssert struct {
		All, MayFail *bool
	}
	DynCall struct {
		All *bool
	}
	Purity struct {
		List *bool
	}
	Unclosed, UseAfterClose struct {
		Protocols *list
	}
}

// A list is a YAML sequence of strings, or one string as the flag takes it.
type list []string

func (l list) String() string { return strings.Join(l, ",") }

func (l *list) UnmarshalJSON(data []byte) error {
	var text string
	if json.Unmarshal(data, &text) != nil {
		return json.Unmarshal(data, (*[]string)(l))
	}
	*l = strings.FieldsFunc(text, func(r rune) bool { return r == ',' || unicode.IsSpace(r) })
	return nil
}

// flags yields the name of each flag, as in "ignore.tests", and its field.
func (s *settings) flags() iter.Seq2[string, reflect.Value] {
	return func(yield func(string, reflect.Value) bool) {
		for analyzer, group := range reflect.ValueOf(s).Elem().Fields() {
			if group.Kind() != reflect.Struct {
				continue
			}
			for flag, field := range group.Fields() {
				if !yield(strings.ToLower(analyzer.Name+"."+flag.Name), field) {
					return
				}
			}
		}
	}
}

func flagNames() (names []string) {
	for name := range new(settings).flags() {
		names = append(names, name)
	}
	return names
}

// setFlags copies the settings to the flags of the analyzers.
func (s *settings) setFlags(analyzers []*analysis.Analyzer) error {
	byName := make(map[string]*analysis.Analyzer)
	for _, a := range analyzers {
		byName[a.Name] = a
	}
	for name, field := range s.flags() {
		if field.IsNil() {
			continue
		}
		value := fmt.Sprint(field.Elem())
		analyzer, flag, _ := strings.Cut(name, ".")
		if err := byName[analyzer].Flags.Set(flag, value); err != nil {
			return fmt.Errorf("invalid value %q for %s: %w", value, name, err)
		}
	}
	return nil
}
