// Package settings reads .aliasvet.yml, and the plugin's part of .golangci.yml.
//
// A setting is a flag written as YAML: -pointsto.own=a,b is the key own, with the
// value [a, b], below the key pointsto. So every flag of a check is a setting,
// and this package knows none by name.
package settings

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/aliasvet/aliasvet/internal/textfile"
	"go.yaml.in/yaml/v3"
)

const (
	version = "1" // of the format, which a file may state
	maxSize = 1 << 20
)

// A Setting is the value of one flag.
type Setting struct {
	Name   string
	Values []string // several for a list
	place  string   // "file:line: ", if it is known
}

// Apply sets the flag of s.
func (s Setting) Apply(flags *flag.FlagSet) error {
	value := strings.Join(s.Values, ",")
	if err := flags.Lookup(s.Name).Value.Set(value); err != nil {
		return fmt.Errorf("%sinvalid value %q for %s: %w", s.place, value, s.Name, err)
	}
	return nil
}

// Find returns the settings file of the first of the directories that has one, or "".
func Find(dirs ...string) (string, error) {
	for _, dir := range dirs {
		var found []string
		for _, base := range []string{".aliasvet.yml", ".aliasvet.yaml"} {
			if _, err := os.Lstat(filepath.Join(dir, base)); err == nil {
				found = append(found, filepath.Join(dir, base))
			}
		}
		if len(found) > 1 {
			return "", fmt.Errorf("both %s and %s exist: keep one", found[0], found[1])
		} else if len(found) == 1 {
			return found[0], nil
		}
	}
	return "", nil
}

// Read returns the settings in the named file, each of which names one of the flags.
func Read(name string, flags *flag.FlagSet) ([]Setting, error) {
	text, err := textfile.Read(name, maxSize)
	if err != nil {
		return nil, err
	}
	r := reader{file: name, flags: flags}
	for dec := yaml.NewDecoder(bytes.NewReader(text)); ; {
		var doc yaml.Node
		if err := dec.Decode(&doc); errors.Is(err, io.EOF) {
			return r.settings, nil
		} else if err != nil {
			return nil, fmt.Errorf("%s: %w (indent with spaces, and put a pattern that starts with * in quotes)", name, err)
		}
		if err := r.document(doc.Content[0]); err != nil {
			return nil, err
		}
	}
}

// Decode is like [Read], for YAML that another program has parsed.
func Decode(parsed any, flags *flag.FlagSet) ([]Setting, error) {
	var doc yaml.Node
	if err := doc.Encode(parsed); err != nil {
		return nil, err
	}
	r := reader{flags: flags}
	err := r.document(&doc)
	return r.settings, err
}

type reader struct {
	file     string
	flags    *flag.FlagSet
	settings []Setting
}

func (r *reader) place(n *yaml.Node) string {
	if r.file == "" {
		return ""
	}
	return fmt.Sprintf("%s:%d: ", r.file, n.Line)
}

func (r *reader) errorf(n *yaml.Node, format string, args ...any) error {
	return errors.New(r.place(n) + fmt.Sprintf(format, args...))
}

// document reads the version first: a newer file may have keys that are unknown here.
func (r *reader) document(n *yaml.Node) error {
	for i := 0; n.Kind == yaml.MappingNode && i < len(n.Content); i += 2 {
		if strings.EqualFold(n.Content[i].Value, "version") {
			if v := n.Content[i+1]; v.Value != version {
				return r.errorf(v, "these settings have version %q, and this aliasvet reads only version %s", v.Value, version)
			}
			n.Content = slices.Delete(n.Content, i, i+2)
		}
	}
	return r.mapping("", n)
}

// mapping reads the keys of the flags whose names start with prefix.
func (r *reader) mapping(prefix string, n *yaml.Node) error {
	if n = resolve(n); isNull(n) {
		return nil
	}
	if n.Kind != yaml.MappingNode {
		return r.errorf(n, "want keys and values (the settings are %s)", strings.Join(r.names(prefix), ", "))
	}
	for pair := range slices.Chunk(n.Content, 2) {
		key, value := pair[0], resolve(pair[1])
		name := prefix + strings.ToLower(key.Value)
		var err error
		if f := r.flags.Lookup(name); f != nil {
			err = r.setting(f, key, value)
		} else if r.names(name+".") != nil {
			err = r.mapping(name+".", value)
		} else {
			err = r.errorf(key, "unknown field %q (the settings are %s)", key.Value, strings.Join(r.names(prefix), ", "))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) setting(f *flag.Flag, key, value *yaml.Node) error {
	if isNull(value) {
		return nil
	}
	if slices.ContainsFunc(r.settings, func(s Setting) bool { return s.Name == f.Name }) {
		return r.errorf(key, "%s is set twice", f.Name)
	}
	s := Setting{Name: f.Name, place: r.place(key)}
	items := []*yaml.Node{value}
	if b, ok := f.Value.(interface{ IsBoolFlag() bool }); ok && b.IsBoolFlag() {
		var on bool
		if value.Decode(&on) != nil {
			return r.errorf(key, "%s takes a value of type bool: true or false", f.Name)
		}
		s.Values, items = []string{strconv.FormatBool(on)}, nil
	} else if value.Kind == yaml.SequenceNode {
		items = value.Content
	}
	for _, item := range items {
		if item = resolve(item); item.Kind != yaml.ScalarNode {
			return r.errorf(item, "%s takes a value or a list of values; put one that holds \": \" in quotes", f.Name)
		}
		if strings.Contains(f.Name, ".") { // the lists of the checks hold no paths, so spaces separate too
			s.Values = append(s.Values, strings.FieldsFunc(text(item), func(r rune) bool { return r == ',' || unicode.IsSpace(r) })...)
		} else {
			s.Values = append(s.Values, text(item))
		}
	}
	r.settings = append(r.settings, s)
	return nil
}

// names returns the names of the flags that start with prefix, the general ones first.
func (r *reader) names(prefix string) []string {
	var plain, dotted []string
	r.flags.VisitAll(func(f *flag.Flag) {
		switch {
		case !strings.HasPrefix(f.Name, prefix):
		case strings.Contains(f.Name, "."):
			dotted = append(dotted, f.Name)
		default:
			plain = append(plain, f.Name)
		}
	})
	return append(plain, dotted...)
}

// text returns a scalar as a flag takes it, which is 2e9 only when it is written out.
func text(n *yaml.Node) string {
	if f := 0.0; n.ShortTag() == "!!float" && strings.ContainsAny(n.Value, "eE") && n.Decode(&f) == nil {
		return strconv.FormatFloat(f, 'f', -1, 64)
	}
	return strings.TrimSpace(n.Value)
}

func resolve(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

func isNull(n *yaml.Node) bool { return n.ShortTag() == "!!null" }
