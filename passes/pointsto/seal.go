package pointsto

import (
	"bytes"

	"github.com/aliasvet/aliasvet/internal/seal"
)

func (f *packageFact) GobEncode() ([]byte, error) { return f.Data, nil }

// GobDecode refuses a damaged fact. Some drivers drop the error of a pass, and
// the importers would then take the package for one that uses none of the user's code.
func (f *packageFact) GobDecode(data []byte) error {
	f.Data = bytes.Clone(data)
	_, err := seal.Remove(data)
	return err
}
