package effect

import (
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// A tally collects what a function, or one call in it, does.
type tally struct {
	effect   *Cause
	traits   Traits
	accesses []access
	seen     map[touched]bool
	calls    []*pending

	// local makes it keep the accesses to fresh objects too.
	local bool
}

type touched struct {
	mode Mode
	loc
}

type access struct {
	touched
	cause *Cause
}

// A pending call is the working form of a [Call].
type pending struct {
	Callee
	target *object
	args   []value
	cause  *Cause
}

func (f *frame) note(t Traits) {
	if f.traits&t != t {
		f.traits |= t
		f.changed = true
	}
}

// affect records an effect of the current instruction.
func (f *frame) affect(what string) {
	if f.effect == nil {
		f.blame(f.here(what))
	}
}

// blame records an effect, preferring a certain one to an unknown target.
func (f *frame) blame(c *Cause) {
	if f.effect == nil || f.effect.Dynamic && !c.Dynamic {
		f.effect, f.changed = c, true
	}
}

func (f *frame) pos() token.Pos {
	if f.instr != nil && f.instr.Pos().IsValid() {
		return f.instr.Pos()
	}
	return f.fn.Pos()
}

func (f *frame) here(what string) *Cause { return &Cause{What: what, Pos: f.pos()} }

// via returns the way from the current instruction to c, which is a cause in
// the callee that is being applied.
func (f *frame) via(c *Cause) *Cause {
	for _, callee := range slices.Backward(f.stack) {
		if callee.Name != "" { // not a wrapper
			c = &Cause{What: "calls " + callee.Name, Next: c, Dynamic: c.Dynamic}
		}
	}
	if len(f.stack) > 0 {
		first := *c
		first.Pos, first.Line = f.pos(), ""
		c = &first
	}
	return c
}

// touch records that the current instruction accesses what addr points to.
func (f *frame) touch(mode Mode, addr value) { f.touchFor(nil, mode, addr) }

// touchFor is like touch for an access that a callee makes for the given cause.
func (f *frame) touchFor(cause *Cause, mode Mode, addr value) {
	if mode == Read && !f.in.Thorough {
		return
	}
	for _, r := range addr {
		key := touched{mode, r.loc}
		if r.obj.kind == Fresh && !f.local || f.seen[key] {
			continue
		}
		if f.seen == nil {
			f.seen = make(map[touched]bool)
		}
		f.seen[key], f.changed = true, true
		a := access{touched: key}
		if mode == Write || mode == Append {
			if cause != nil {
				a.cause = f.via(cause)
			} else {
				a.cause = f.here(f.describeWrite(mode))
			}
		}
		f.accesses = append(f.accesses, a)
		if mode == Write && (r.obj.kind == Global || r.obj.kind == World) {
			f.blame(a.cause)
		}
	}
}

func (f *frame) describeWrite(mode Mode) string {
	verb, name := "writes ", ""
	switch instr := f.instr.(type) {
	case *ssa.Store:
		name = describe(instr.Addr, true)
	case *ssa.MapUpdate:
		verb, name = "updates the map ", describe(instr.Map, false)
	case ssa.CallInstruction:
		if args := instr.Common().Args; len(args) > 0 {
			verb, name = "changes ", describe(args[0], false)
		}
	}
	if mode == Append {
		verb = "appends in place to "
	}
	if name == "" {
		return strings.TrimSuffix(verb, "the map ") + "memory that it did not allocate"
	}
	return verb + name
}

// describe returns v, or with deref the variable that it points to, roughly
// as the source has it. It returns "" if v has no simple name.
func describe(v ssa.Value, deref bool) string {
	suffix := func(base, s string) string {
		if base == "" {
			return ""
		}
		return base + s
	}
	switch v := v.(type) {
	case *ssa.Global, *ssa.FreeVar:
		return v.Name()
	case *ssa.Alloc:
		if token.IsIdentifier(v.Comment) && v.Comment != "complit" && v.Comment != "new" {
			return v.Comment
		}
	case *ssa.Parameter:
		if deref {
			return "*" + v.Name()
		}
		return v.Name()
	case *ssa.UnOp:
		if name := describe(v.X, true); deref && name != "" {
			return "*" + name
		} else {
			return name
		}
	case *ssa.Slice:
		return describe(v.X, false)
	case *ssa.IndexAddr:
		return suffix(describe(v.X, false), "[…]")
	case *ssa.FieldAddr:
		if name := fieldName(v); name != "" {
			return suffix(describe(v.X, false), "."+name)
		}
	}
	return ""
}
