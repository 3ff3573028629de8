// A JSON decoder yields a json.Number only after UseNumber.
package main

import (
	"encoding/json"
	"os"
)

func plain() {
	var doc map[string]any
	dec := json.NewDecoder(os.Stdin)
	dec.DisallowUnknownFields()
	dec.Decode(&doc)
	println(doc["id"].(json.Number)) // want `always panics`
}

func exact() {
	var doc map[string]any
	dec := json.NewDecoder(os.Stdin)
	dec.UseNumber()
	dec.Decode(&doc)
	println(doc["id"].(json.Number))
}

func configure(dec *json.Decoder) { dec.UseNumber() }

func configured() {
	var doc map[string]any
	dec := json.NewDecoder(os.Stdin)
	configure(dec)
	dec.Decode(&doc)
	println(doc["id"].(json.Number))
}

func main() {
	exact()
	configured()
	plain()
}
