package infer

import (
	"bytes"
	"testing"

	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/wire"
)

func TestTableRoundTrip(t *testing.T) {
	p := protocol.Infer(protocol.Protocol{Name: "a.T", Duty: protocol.Release, Finish: "Stop"}, map[string]protocol.Effect{"Stop": protocol.Closes})
	opening := protocol.Opening{Result: 1, Protocol: p, Tie: protocol.Over, Arg: 2, Kept: true, Why: "it is so"}
	made := newTable()
	made.types["T"] = p
	made.funcs["a.New"] = entry{results: []resultEntry{{1, origin{made: true, opening: &opening}}}}
	encoded := tableOf(made).Encoded

	tables := Tables{"a": Decode(encoded)}
	if got := tables.Openings("a.New"); len(got) != 1 || got[0] != opening {
		t.Errorf("got %+v, want %+v", got, opening)
	}
	if got := tables.Receiver("(*a.T).Stop"); got != p {
		t.Errorf("got the protocol %+v, want the same pointer as %+v", got, p)
	}
	if !bytes.Equal(wire.Encode(tables.of("a").code), encoded) {
		t.Error("it encodes differently the second time")
	}
	for n := range encoded {
		if got := (Tables{"a": Decode(encoded[:n])}).Openings("a.New"); got != nil {
			t.Errorf("the first %d bytes give %+v, want nothing", n, got)
		}
	}
}
