// Package textfile reads and writes the files that users keep.
package textfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"unicode/utf16"
)

// Read returns the text of a file as UTF-8 with Unix line ends, however an
// editor or a shell has saved it. It refuses more than limit bytes.
func Read(name string, limit int64) ([]byte, error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	text, err := io.ReadAll(io.LimitReader(f, limit+1))
	if err != nil {
		return nil, err
	}
	if int64(len(text)) > limit {
		return nil, fmt.Errorf("%s is larger than %d MB", name, limit>>20)
	}
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		if len(text) >= 2 && order.Uint16(text) == byteOrderMark {
			text = fromUTF16(text, order)
		}
	}
	text = bytes.TrimPrefix(text, []byte(string(byteOrderMark)))
	return bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")), nil
}

const byteOrderMark = '\uFEFF'

func fromUTF16(text []byte, order binary.ByteOrder) []byte {
	units := make([]uint16, len(text)/2)
	for i := range units {
		units[i] = order.Uint16(text[2*i:])
	}
	return []byte(string(utf16.Decode(units)))
}
