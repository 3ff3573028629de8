package typestate

import (
	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/wire"
)

func (f *packageFact) GobEncode() ([]byte, error)  { return wire.Seal(f.code) }
func (f *packageFact) GobDecode(data []byte) error { return wire.Unseal(data, f.code) }

func (f *packageFact) code(c *wire.Codec) {
	wire.Text(c, &f.funcs)
	wire.Bools(c, &f.relays)
	wire.Slice(c, &f.declarations, func(c *wire.Codec, d *protocol.Declaration) {
		wire.Text(c, &d.Verb)
		wire.Text(c, &d.Func)
		wire.Text(c, &d.Param)
	})
}

func (l *funcList) code(c *wire.Codec) {
	wire.Slice(c, (*[]funcFact)(l), func(c *wire.Codec, f *funcFact) {
		wire.Text(c, &f.name)
		wire.Text(c, &f.sketch)
		wire.Text(c, &f.summary)
	})
}

func encode[T any](v *T, code func(*wire.Codec, *T)) []byte {
	if v == nil {
		return nil
	}
	return wire.Encode(func(c *wire.Codec) { code(c, v) })
}

// decode is the inverse of encode. What does not decode is unknown.
func decode[T any](data []byte, code func(*wire.Codec, *T)) *T {
	if len(data) == 0 {
		return nil
	}
	v := new(T)
	if wire.Decode(data, func(c *wire.Codec) { code(c, v) }) != nil {
		return nil
	}
	return v
}

func codeSketch(c *wire.Codec, s *fate.Summary) {
	wire.Int(c, &s.Traits)
	wire.Slice(c, &s.Params, func(c *wire.Codec, p *fate.Param) {
		wire.Int(c, &p.Fate)
		wire.Slice(c, &p.Methods, wire.Text)
	})
}

func codeSummary(c *wire.Codec, s *summary) {
	wire.Int(c, &s.Params)
	wire.Bools(c, &s.ReturnsOnlyError, &s.Partial, &s.Meddles)
	wire.Slice(c, &s.Terms, codeTerm)
	wire.Slice(c, &s.Uses, codeUse)
	wire.Slice(c, &s.Cases, codeCase)
	wire.Slice(c, &s.Lost, wire.Int)
}

func codeTerm(c *wire.Codec, t *termRecord) {
	wire.Int(c, &t.Op)
	wire.Int(c, &t.Flags)
	wire.Int(c, &t.N)
	wire.Text(c, &t.Name)
	wire.Int(c, &t.A)
	wire.Int(c, &t.B)
}

func codeUse(c *wire.Codec, u *useRecord) {
	wire.Int(c, &u.Object)
	wire.Text(c, &u.Protocol)
	wire.Text(c, &u.Usage.Method)
	codeSite(c, &u.Usage.Site)
	wire.Bools(c, &u.Usage.Doubtful, &u.Usage.Cleanup)
	wire.Slice(c, &u.If, codeCondition)
	wire.Slice(c, &u.After, codeResource)
}

func codeCase(c *wire.Codec, k *caseRecord) {
	wire.Slice(c, &k.If, codeCondition)
	wire.Bools(c, &k.Vague)
	wire.Slice(c, &k.Closes, codeResource)
	wire.Slice(c, &k.Resources, codeResource)
	wire.Slice(c, &k.Writes, func(c *wire.Codec, w *[2]ref) {
		wire.Int(c, &w[0])
		wire.Int(c, &w[1])
	})
	wire.Slice(c, &k.Escaped, wire.Int)
	wire.Slice(c, &k.Results, wire.Int)
}

func codeCondition(c *wire.Codec, cond *conditionRecord) {
	wire.Int(c, &cond.Term)
	wire.Int(c, &cond.Truth)
	wire.Int(c, &cond.Kind)
}

func codeResource(c *wire.Codec, r *resourceRecord) {
	wire.Int(c, &r.Object)
	wire.Text(c, &r.Protocol)
	wire.Bools(c, &r.Owed, &r.Written, &r.Flushed)
	wire.Pointer(c, &r.Closed, func(c *wire.Codec, how *closing) {
		wire.Text(c, &how.Method)
		codeSite(c, &how.Site)
	})
}

func codeSite(c *wire.Codec, s *Site) {
	wire.Text(c, &s.Package)
	wire.Text(c, &s.File)
	wire.Int(c, &s.Line)
	wire.Text(c, &s.What)
}
