package demand

import (
	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// In a closed program that calls methods by reflection, most shared types still
// never get there. A search can tell, as a type gets there only in an interface,
// by way of unseen code, or as a part of another type that does.

// A typeInfo is what the index knows of a shared type.
type typeInfo struct {
	parts, wholes []*symtype.Type // a method's signature is a part of its receiver
	foreign       bool            // unseen code has it by some other way than an interface
}

// markForeign marks t and its parts.
func (ix *Index) markForeign(t *symtype.Type) {
	if info := ix.shared[t]; info != nil && !info.foreign {
		info.foreign = true
		for _, part := range info.parts {
			ix.markForeign(part)
		}
	}
}

// sharePart shares a type that whoever has the shared type whole can get at.
func (ix *Index) sharePart(whole, part *symtype.Type) {
	ix.share(part)
	if info, outer := ix.shared[part], ix.shared[whole]; info != nil {
		info.wholes, outer.parts = append(info.wholes, whole), append(outer.parts, part)
		if outer.foreign {
			ix.markForeign(part)
		}
	}
}

// reflected calls found if reflection or unseen code may come by the type t.
func (p *pass) reflected(t *symtype.Type, found func()) {
	out, isNew := memo(&p.types, t)
	out.each(func(struct{}) { found() })
	info := p.shared[t]
	switch {
	case !isNew:
	case info == nil || info.foreign:
		out.addUnknown()
	default:
		p.visit(func() {
			for _, whole := range info.wholes {
				if !out.unknown {
					p.reflected(whole, out.addUnknown)
				}
			}
			if !out.unknown {
				p.reflectedInBox(t, out)
			}
		})
	}
}

func (p *pass) reflectedInBox(t *symtype.Type, out *stream[struct{}]) {
	p.search(key{kind: constraint.Box, typ: t}, func(site Site) {
		p.follow(p.object(site)).each(func(use touch) {
			if use.Op == nil || use.Op.Kind == constraint.Invoke && model.IsDerived(use.Op.Name) {
				out.addUnknown()
			}
		})
	})
	p.search(key{kind: constraint.Assert, typ: t}, func(site Site) {
		p.pointsTo(site.src()).each(func(l Loc) {
			if l.unknown() {
				out.addUnknown()
			}
		})
	})
}
