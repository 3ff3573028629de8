package typestate

import "github.com/aliasvet/aliasvet/internal/seal"

// plainFact is a packageFact without the methods below.
type plainFact packageFact

func (f *packageFact) GobEncode() ([]byte, error) { return seal.Encode((*plainFact)(f)) }

func (f *packageFact) GobDecode(data []byte) error { return seal.Decode(data, (*plainFact)(f)) }
