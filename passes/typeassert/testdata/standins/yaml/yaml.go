// Package yaml has the signatures of the decoder that it stands in for.
package yaml

func Unmarshal(in []byte, out any) error { return nil }
