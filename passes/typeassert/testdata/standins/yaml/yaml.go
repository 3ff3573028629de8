// Package yaml has the signatures of the decoder that it stands in for.
package yaml

import "reflect"

func Unmarshal(in []byte, out any) error {
	reflect.Indirect(reflect.ValueOf(out)).SetZero()
	return nil
}
