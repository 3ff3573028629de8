// Package reflected turns *T into T by reflection.
package reflected

import "reflect"

type settings struct{ Name string }

// Fill is set by an importer.
var Fill func(target any) any

func Load(name string) string {
	filled := reflect.ValueOf(Fill(&settings{name}))
	return Fill(filled.Elem().Interface()).(settings).Name
}
