package demand

import "github.com/aliasvet/aliasvet/internal/constraint"

// locate calls found for each location that a load or a store through addr may use.
func (p *pass) locate(site Site, addr Value, found func(Loc)) {
	field, direct := addr.fieldOp()
	if !direct {
		p.pointsTo(addr).each(func(l Loc) {
			if k := p.widen(l); p.matches(site, k) {
				l = k
			}
			found(l)
		})
		return
	}
	t, i := field.Type(), field.Op.Index
	k := p.match(t, i)
	if p.matches(site, k) {
		found(k)
		return
	}
	p.pointsTo(field.src()).each(func(base Loc) {
		if base.fits(t) {
			found(base.field(t, i))
		} else {
			found(k)
		}
	})
}

// matches reports whether a load or store takes the match edges of the field k.
func (p *pass) matches(site Site, k Loc) bool {
	if p.Algorithm == Full || p.refined[site] || !p.closed(k) {
		return false
	}
	p.matched = append(p.matched, site)
	return true
}

// content returns the locations that l, which is not a struct, may hold.
func (p *pass) content(l Loc) *stream[Loc] {
	out, isNew := memo(&p.contents, l)
	if !isNew {
		return out
	}
	if l.unknown() {
		out.addUnknown()
		return out
	}
	copyFrom := func(whole Loc, src Value) {
		p.pointsTo(src).each(func(from Loc) { p.content(p.counterpart(l, whole, from)).each(out.add) })
	}
	if l.is(constraint.Box) {
		for _, site := range p.makers(l.Object) {
			if l.Slot == 0 {
				p.pointsTo(site.src()).each(out.add)
			} else {
				copyFrom(Loc{Object: l.Object}, site.src())
			}
		}
	}
	p.touches(l, constraint.Write, func(whole Loc, t touch) {
		switch {
		case t.Op == nil:
			p.content(p.fallback(l)).each(out.add)
		case t.Op.Kind != constraint.Store || t.Op.Dst != t.v:
		case whole == l:
			p.pointsTo(t.src()).each(out.add)
		default:
			copyFrom(whole, t.src())
		}
	})
	return out
}

// readersOf returns the variables that get what l, which is not a struct, holds.
func (p *pass) readersOf(l Loc) *stream[Value] {
	out, isNew := memo(&p.readers, l)
	if !isNew {
		return out
	}
	if l.unknown() {
		out.addUnknown()
		return out
	}
	p.touches(l, constraint.Read, func(whole Loc, t touch) {
		copyTo := func(to Loc) { p.readersOf(p.counterpart(l, whole, to)).each(out.add) }
		switch {
		case t.Op == nil:
			p.readersOf(p.fallback(l)).each(out.add)
		case whole == l && t.Op.Kind == constraint.Invoke:
			out.add(p.receiver(l, t.Op))
		case whole == l && (t.Op.Kind == constraint.Load || t.Op.Kind == constraint.Assert):
			out.add(t.dst())
		case whole != l && t.Op.Kind == constraint.Box:
			copyTo(p.object(t.Site))
		case whole != l && t.Op.Kind == constraint.Store && t.Op.Src == t.v && t.Type().Aggregate():
			p.pointsTo(t.dst()).each(copyTo)
		}
	})
	return out
}

// touches calls found for each op that acts on l, or on a whole struct around it.
func (p *pass) touches(l Loc, access constraint.Access, found func(whole Loc, t touch)) {
	if l.is(constraint.Field) {
		p.followMatch(l, access).each(func(t touch) { found(l, t) })
		return
	}
	for whole := l; ; whole = whole.parent() {
		p.follow(whole).each(func(t touch) { found(whole, t) })
		if whole.Slot == 0 {
			return
		}
	}
}

// fallback returns the location that covers l once l is lost.
func (p *pass) fallback(l Loc) Loc {
	if l.is(constraint.Field) {
		return Loc{}
	}
	return p.widen(l)
}

// counterpart returns the field that is to the struct other what l is to whole.
func (p *pass) counterpart(l, whole, other Loc) Loc {
	if t := whole.slot().Type; !other.fits(t) {
		return p.widen(l)
	}
	return Loc{other.Object, other.Slot + l.Slot - whole.Slot}
}
