package typestate

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/effect/fate"
	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/protocol/infer"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"golang.org/x/tools/go/ssa"
)

// endsLife is the effects by which a method may relieve its caller of a duty.
const endsLife = protocol.Closes | protocol.Keeps | protocol.EndsIfFalse | protocol.EndsIfError

// callInferred makes a call of a function that nothing declared or written down
// describes. What has been inferred stands in for a dependency's code. For the
// program's own, it adds only what the paths do not show.
func (x *observer) callInferred(st *paths.State, callee *fate.Callee, c *paths.Call) []*paths.State {
	p := x.inferredReceiver(st, callee, c)
	if p == nil && callee.Opens == nil && !c.Abstract {
		return x.enter(st, callee, c)
	}
	s := x.Summary(callee)
	isOwn, isFollowed := x.IsOwn(callee), !c.Abstract && s != nil && !s.Partial
	model := *callee
	if !isOwn && p != nil && !p.Embeds {
		model.Protocol = p
	}
	overrules := func(o protocol.Opening) bool {
		return !isFollowed || o.Kept || !isOwn && (o.Protocol.IsInferred() || o.Embedded)
	}
	if slices.ContainsFunc(callee.Opens, overrules) {
		model.Func = &protocol.Func{Opens: callee.Opens}
	}
	if c.Abstract || model.Protocol != nil && (callee.Opens == nil || model.Func != nil) {
		return x.operate(st, &model, c, true)
	}
	return x.callMethod(st, p, callee, c, func(st *paths.State) []*paths.State {
		if model.Func != nil {
			return x.operate(st, &model, c, false)
		}
		since := x.Now()
		return paths.Each(x.enter(st, callee, c), func(st *paths.State) []*paths.State {
			if !isFollowed || leavesDuty(s) || c.Instr == nil {
				return []*paths.State{st}
			}
			return x.adopt(st, callee.Opens, c, since)
		})
	})
}

// inferredReceiver returns the inferred protocol of the receiver of c, or nil. A
// wrapper whose insides the path knows has none: its methods are followed instead.
func (x *observer) inferredReceiver(st *paths.State, callee *fate.Callee, c *paths.Call) *protocol.Protocol {
	if callee.Method == "" || len(c.Args) == 0 {
		return nil
	}
	switch r := resourceOf(st, c.Args[0].Unboxed()); {
	case r.protocol.IsInferred() && r.opened != nil:
		return r.protocol
	case r.opened == nil && r.Key.Root().IsLocal():
		return nil
	}
	return callee.Inferred
}

// callMethod applies to the receiver of c what its protocol p, if any, says of
// callee. Then it has call make the call, which does not hand the receiver on.
func (x *observer) callMethod(st *paths.State, p *protocol.Protocol, callee *fate.Callee, c *paths.Call, call func(*paths.State) []*paths.State) []*paths.State {
	if p == nil {
		return call(st)
	}
	recv, effect := c.Args[0].Unboxed(), p.Effect(callee.Method)
	if resourceOf(st, recv).opened != nil {
		x.perform(st, recv, x.usage(c, 0, p, callee.Method))
	}
	before := resourceOf(st, recv)
	if before.owed {
		release(st, recv) // for the time of the call
		defer func(handedOn bool) { x.handedOn[before.opened.call] = handedOn || effect&protocol.Keeps != 0 }(x.handedOn[before.opened.call])
	}
	return paths.Each(call(st), func(st *paths.State) []*paths.State {
		switch {
		case effect&(protocol.Closes|protocol.Keeps|protocol.Resets) != 0, effect&endsLife != 0 && !before.owed:
			drain(st, recv)
		case before.owed:
			update(st, before)
			return x.mayEnd(st, effect, c)
		}
		return []*paths.State{st}
	})
}

// leavesDuty reports whether some case of s leaves its caller something to close.
func leavesDuty(s *paths.Summary) bool {
	return slices.ContainsFunc(s.Cases, func(k paths.Case) bool {
		return slices.ContainsFunc(k.Made, func(made paths.ObjectRecord) bool { return made.Attr.(status).owed })
	})
}

// adopt starts to follow the results of the call c, just made, that are inferred
// to be resources although its paths have shown none.
func (x *observer) adopt(st *paths.State, openings []protocol.Opening, c *paths.Call, since paths.Moment) []*paths.State {
	n := c.Results().Len()
	results, adopted := resultsOf(st, n), false
	for _, o := range openings {
		obj := results[o.Result].Unboxed()
		if o.Protocol.IsInferred() && o.Field == "" && obj.IsFresh() && resourceOf(st, obj).protocol == nil {
			o.Free, adopted = x.isFree(st, o, results, c), true
			x.track(st, obj, o, c)
		}
	}
	if adopted && protocol.IsError(c.Results().At(n-1).Type()) {
		return x.releaseOnFailure(st, results[n-1], since)
	}
	return []*paths.State{st}
}

// reachInto accounts for code that goes around the methods of a resource, to the
// field at addr: to end what that holds may be to end the resource.
func (x *observer) reachInto(st *paths.State, addr *ssa.FieldAddr) {
	r := resourceOf(st, x.Value(st, addr.X))
	if !r.owed && (!r.Key.Has(key.Input) || r.drained || !x.hasParts(addr.X.Type())) {
		return
	}
	isItself := st.Known(x.Field(r.Key, gotypes.FieldName(addr.X.Type(), addr.Field))) == r.Key // an embedded resource
	if !isItself && mayEndThrough(addr, r.owed, 0) {
		drain(st, r.Key)
	}
}

func (x *observer) hasParts(t types.Type) bool {
	p := x.InferredFor(t)
	return p != nil && !p.Embeds || protocol.ForType(t) == stdlib.Command
}

// mayEndThrough reports whether v, a part of a resource, is closed or called. If
// leaving counts, it also reports whether a part that could be gets out of sight.
func mayEndThrough(v ssa.Value, leaving bool, depth int) bool {
	return slices.ContainsFunc(*v.Referrers(), func(user ssa.Instruction) bool {
		switch user := user.(type) {
		case *ssa.UnOp:
			return user.Op == token.MUL && depth < 4 && mayEndThrough(user, leaving, depth+1)
		case *ssa.FieldAddr:
			return depth < 4 && mayEndThrough(user, leaving, depth+1)
		case *ssa.BinOp, *ssa.DebugRef:
			return false
		case *ssa.Store:
			if user.Addr == v {
				return false
			}
		case ssa.CallInstruction:
			call := user.Common()
			switch fn := call.StaticCallee(); {
			case call.IsInvoke() && call.Value == v:
				return infer.MayEnd(call.Method.Name())
			case fn != nil && fn.Signature.Recv() != nil && call.Args[0] == v:
				p, _ := protocol.ForMethod(fn.String())
				return p != nil && p.Effect(fn.Name())&endsLife != 0 || infer.MayEnd(fn.Name()) && stdlib.RoleOf(fn.String()) == 0
			case call.Value == v:
				return call.Signature().Params().Len() == 0
			case call.Value.Name() == "close":
				return true
			}
		}
		return leaving && infer.HasCloser(v.Type())
	})
}
