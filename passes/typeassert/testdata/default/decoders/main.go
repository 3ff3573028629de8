// Each decoder has its own few types.
package main

import (
	"encoding/json"
	"fmt"

	"github.com/BurntSushi/toml"
	"gopkg.in/yaml.v3"
)

func fromTOML(text string) {
	var config struct{ Options map[string]any }
	toml.Decode(text, &config)
	_, _ = config.Options["names"].([]string) // want `github.com/BurntSushi/toml \(called at main.go:\d+\) decodes such values as \[\]any, never \[\]string`
	_, _ = config.Options["port"].(int)       // want `as int64, never int`
	_ = config.Options["size"].(int64)
	_ = config.Options["servers"].([]map[string]any)
}

func fromYAML(data []byte) {
	doc := map[string]any{}
	yaml.Unmarshal(data, doc)
	_ = doc["port"].(int)
	_ = doc["labels"].(map[string]string) // want `always panics: .* holds what gopkg.in/yaml.v3 decodes \(at main.go:\d+\), never map\[string\]string`
}

type tree map[string]any

// This decoder gives nested tables the type of the outer one.
func nested(data []byte) {
	var doc tree
	yaml.Unmarshal(data, &doc)
	_ = doc["sub"].(tree)
}

type hooked struct{ value any }

func (h *hooked) UnmarshalTOML(any) error { h.value = 1; return nil }

func byHook(text string) {
	h := hooked{value: ""}
	toml.Decode(text, &h)
	_ = h.value.(int)
}

func encode(v any) ([]byte, error) {
	if raw, ok := v.(json.RawMessage); ok { // a fast path
		return raw, nil
	}
	return json.Marshal(v)
}

func names(v any) ([]string, error) {
	if list, ok := v.([]string); ok { // want `as \[\]any, never \[\]string`
		return list, nil
	}
	return nil, complaint(v)
}

func complaint(v any) error { return fmt.Errorf("unexpected %T", v) }

// Another function of the table takes the value, but no choice makes this one right.
var sections = map[string]func(any){
	"vents":   func(v any) { _ = v.(map[string]string) }, // want `always panics`
	"heating": func(v any) { _ = v.(map[string]any) },
}

func main() {
	fromTOML("")
	fromYAML(nil)
	nested(nil)
	byHook("")
	var doc map[string]any
	json.Unmarshal(nil, &doc)
	encode(doc["body"])
	names(doc["names"])
	for name, read := range sections {
		read(doc[name])
	}
}
