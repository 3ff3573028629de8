// Package toml has the signatures of the decoder that it stands in for.
package toml

import "reflect"

type MetaData struct{}

func Decode(data string, v any) (MetaData, error) {
	reflect.ValueOf(v).Elem().SetZero()
	return MetaData{}, nil
}
