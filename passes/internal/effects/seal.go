package effects

import (
	"bytes"

	"github.com/aliasvet/aliasvet/internal/seal"
)

// plainSummaries is a summariesFact without the methods below.
type plainSummaries summariesFact

func (f *summariesFact) GobEncode() ([]byte, error) { return seal.Encode((*plainSummaries)(f)) }

func (f *summariesFact) GobDecode(data []byte) error {
	return seal.Decode(data, (*plainSummaries)(f))
}

func (f *methodsFact) GobEncode() ([]byte, error) { return seal.Add(f.Methods), nil }

func (f *methodsFact) GobDecode(data []byte) error {
	table, err := seal.Remove(data)
	f.Methods = bytes.Clone(table)
	return err
}
