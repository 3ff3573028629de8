package paths

import "github.com/aliasvet/aliasvet/internal/wire"

// Code writes or reads s, whose attributes are those of rule.
func (s *Summary) Code(c *wire.Codec, rule Rule) {
	object := func(c *wire.Codec, o *ObjectRecord) {
		wire.Int(c, &o.Object)
		rule.CodeAttr(c, &o.Attr)
	}
	wire.Int(c, &s.Params)
	wire.Bools(c, &s.Partial, &s.WritesShared)
	wire.Slice(c, &s.Keys, codeKey)
	wire.Slice(c, &s.Events, func(c *wire.Codec, ev *EventRecord) {
		wire.Int(c, &ev.Object)
		wire.Text(c, &ev.Name)
		wire.Text(c, &ev.Kind)
		ev.Site.Code(c)
		wire.Bools(c, &ev.Doubtful, &ev.Cleanup)
		wire.Slice(c, &ev.If, codeCondition)
		wire.Slice(c, &ev.After, object)
	})
	wire.Slice(c, &s.Cases, func(c *wire.Codec, k *Case) {
		wire.Slice(c, &k.If, codeCondition)
		wire.Bools(c, &k.Vague)
		wire.Slice(c, &k.Updates, object)
		wire.Slice(c, &k.Made, object)
		wire.Slice(c, &k.Writes, func(c *wire.Codec, w *[2]Ref) {
			wire.Int(c, &w[0])
			wire.Int(c, &w[1])
		})
		wire.Slice(c, &k.Escaped, wire.Int)
		wire.Slice(c, &k.Results, wire.Int)
	})
	wire.Slice(c, &s.Lost, wire.Int)
	wire.Pointer(c, &s.Call, func(c *wire.Codec, call *LatentCall) {
		wire.Text(c, &call.Method)
		wire.Slice(c, &call.Args, wire.Int)
		wire.Slice(c, &call.Lost, wire.Int)
		wire.Slice(c, &call.If, codeCondition)
	})
}

func codeKey(c *wire.Codec, k *KeyRecord) {
	wire.Int(c, &k.Op)
	wire.Int(c, &k.Flags)
	wire.Int(c, &k.N)
	wire.Text(c, &k.Name)
	wire.Int(c, &k.A)
	wire.Int(c, &k.B)
}

func codeCondition(c *wire.Codec, cond *ConditionRecord) {
	wire.Int(c, &cond.Key)
	wire.Int(c, &cond.Truth)
	wire.Int(c, &cond.Kind)
}

// Code writes or reads what s means in other packages.
func (s *Site) Code(c *wire.Codec) {
	wire.Text(c, &s.Package)
	wire.Text(c, &s.File)
	wire.Int(c, &s.Line)
	wire.Text(c, &s.What)
}
