// Package toml has the signatures of the decoder that it stands in for.
package toml

type MetaData struct{}

func Decode(data string, v any) (MetaData, error) { return MetaData{}, nil }
