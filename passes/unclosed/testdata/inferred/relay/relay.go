// Package relay hands out a type of a package that its importers do not import.
package relay

import "example.com/app/inferred/store"

var DB = new(store.DB)
