package wire_test

import (
	"errors"
	"testing"

	"github.com/aliasvet/aliasvet/internal/seal"
	"github.com/aliasvet/aliasvet/internal/wire"
	"github.com/google/go-cmp/cmp"
)

type tree struct {
	N        int32
	Name     string
	Data     []byte
	A, B     bool
	Next     *tree
	Children []tree
}

func codeTree(c *wire.Codec, t *tree) {
	wire.Int(c, &t.N)
	wire.Text(c, &t.Name)
	wire.Text(c, &t.Data)
	wire.Bools(c, &t.A, &t.B)
	wire.Pointer(c, &t.Next, codeTree)
	wire.Slice(c, &t.Children, codeTree)
}

func (t *tree) code(c *wire.Codec) { codeTree(c, t) }

var sample = tree{
	N: -300, Name: "root", Data: []byte{1, 2}, B: true,
	Next:     &tree{Data: []byte{0}, A: true},
	Children: []tree{{N: 1 << 30, Data: []byte{3}}},
}

func TestRoundTrip(t *testing.T) {
	var got tree
	if err := wire.Decode(wire.Encode(sample.code), got.code); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(sample, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestWrongLength(t *testing.T) {
	data := append(wire.Encode(sample.code), 0)
	for n := range len(data) + 1 {
		if err := wire.Decode(data[:n], new(tree).code); n != len(data)-1 && !errors.Is(err, seal.ErrDamaged) {
			t.Errorf("%d bytes of %d give error %v", n, len(data)-1, err)
		}
	}
}

func TestOverflow(t *testing.T) {
	var small int8
	if wire.Decode(wire.Encode(func(c *wire.Codec) { wire.Int(c, &sample.N) }), func(c *wire.Codec) { wire.Int(c, &small) }) == nil {
		t.Errorf("read %d as %d", sample.N, small)
	}
}
