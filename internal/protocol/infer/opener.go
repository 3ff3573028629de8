package infer

import (
	"cmp"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"golang.org/x/tools/go/ssa"
)

// verdict returns the origin of the i'th result of fn, with an opening only if
// its callers have to close it.
func (in *inferrer) verdict(fn *ssa.Function, i int) origin {
	return memo(in.verdicts, result{fn, i}, func() origin {
		o := in.returned(fn, i)
		o.opening = in.judge(fn, i, o)
		return o
	})
}

// judge returns what fn opens as its i'th result, whose origin is o, or nil.
func (in *inferrer) judge(fn *ssa.Function, i int, o origin) *protocol.Opening {
	t := fn.Signature.Results().At(i).Type()
	obj, ok := fn.Object().(*types.Func)
	if !ok || !in.isClosable(t) || o.is != 0 {
		return nil
	}
	writer := o.given(fn, protocol.IsWriter)
	if writer >= 0 {
		o.holds.add(output, "the writer "+fn.Params[writer].Name())
	}
	// A goroutine may end with what the caller gives, or be one that only an option starts.
	if o.given(fn, func(t types.Type) bool { return stdlib.IsContext(t) || isStream(t) && in.hasCloser(t) }) >= 0 || o.runs {
		o.holds[goroutine] = ""
	}

	var opening *protocol.Opening
	for _, p := range []primitive{lock, descriptor, handle, output, goroutine} {
		// Whoever keeps an object cannot give back a lock that its user needs.
		if opening == nil && in.hasCloser(t) && o.holds[p] != "" && o.releases[p] != "" && (o.shared == "" || p == lock) {
			opening = in.newOpening(t, i, p, "it holds "+o.holds[p]+", and "+o.releases[p])
			opening.Kept = o.shared != "" || o.taken
		}
	}
	switch {
	case opening != nil:
	case o.shared != "":
		return nil
	case o.opening != nil:
		opening = in.passOn(*o.opening, t, i)
	case o.made && o.notifies && writer < 0 && !o.runs && !o.reopens && in.hasCloser(t):
		if why := in.custom(obj, t); why != "" {
			opening = in.newOpening(t, i, goroutine, why)
		}
	}
	if opening == nil || opening.Protocol.Duty == protocol.Complete && writer < 0 {
		return nil
	}
	in.tie(opening, fn, o)
	return opening
}

// given returns the parameter of fn that o holds and whose type passes test, or -1.
func (o origin) given(fn *ssa.Function, test func(types.Type) bool) int {
	for i, param := range fn.Params {
		if o.params.has(i) && test(param.Type()) {
			return i
		}
	}
	return -1
}

// tie relates what fn opens, whose origin is o, to the argument that it depends on.
func (in *inferrer) tie(opening *protocol.Opening, fn *ssa.Function, o origin) {
	recv := fn.Signature.Recv()
	inTransaction := recv != nil && protocol.HasMethod(recv.Type(), "Commit")
	switch reader := o.given(fn, protocol.IsReader); {
	case inTransaction && stdlib.IsQuery(opening.Protocol):
		opening.Tie = protocol.Within
	case inTransaction && stdlib.HoldsStatement(fn.Signature.Results().At(opening.Result).Type()):
		opening.Tie, opening.Free = protocol.Within, true
	case o.probes || in.activityOf(fn)&probes != 0: // it may do more than use the stream
	case opening.Protocol.Duty == protocol.Complete:
		opening.Tie, opening.Arg = protocol.Buffered, o.given(fn, protocol.IsWriter)
	case reader >= 0 && opening.Protocol.IsInferred():
		opening.Tie, opening.Arg = protocol.Over, reader
	}
}

// newOpening returns the opening of a result of type t that holds a primitive.
func (in *inferrer) newOpening(t types.Type, i int, p primitive, why string) *protocol.Opening {
	o := &protocol.Opening{Result: i, Protocol: in.protocolOf(t, p), Why: why}
	if field := in.embedded(t); field != nil {
		o.Field, o.Embedded, o.Protocol = field.Name(), true, in.knownProtocol(field.Type())
	}
	return o
}

// embedded returns the field of t that is a resource and gives t its closer, or nil.
func (in *inferrer) embedded(t types.Type) *types.Var {
	closer := closersOf(t)[0]
	if _, path, _ := types.LookupFieldOrMethod(t, false, closer.Pkg(), closer.Name()); len(path) == 2 {
		if field := gotypes.Field(t, path[0]); field != nil && in.knownProtocol(field.Type()) != nil {
			return field
		}
	}
	return nil
}

// passOn returns the opening of a function that returns, as a t, what another has opened.
func (in *inferrer) passOn(inner protocol.Opening, t types.Type, i int) *protocol.Opening {
	why := "it returns " + inner.Why
	if in.hasCloser(t) && (inner.Embedded || inner.Protocol.IsInferred()) {
		p := handle
		if inner.Protocol.Duty == protocol.Complete {
			p = output
		}
		return in.newOpening(t, i, p, why)
	}
	return &protocol.Opening{Result: i, Field: inner.Field, Protocol: inner.Protocol, Why: why}
}

// openingAt returns what a call opens as its i'th result, or nil. Its Why names the call.
func (in *inferrer) openingAt(s site, i int) *protocol.Opening {
	var f *protocol.Func
	if s.fn == nil {
		f = stdlib.ForValue(s.CallCommon)
	} else if f = cmp.Or(in.Declared.Func(s.name(), s.fn.Signature()), stdlib.Func(s.name())); f == nil && s.IsInvoke() {
		f = stdlib.ForInterface(s.fn)
	}
	var opening *protocol.Opening
	switch {
	case f != nil:
		if j := slices.IndexFunc(f.Opens, func(o protocol.Opening) bool { return o.Result == i }); j >= 0 {
			opening = &f.Opens[j]
		}
	case s.fn == nil:
	case s.body != nil:
		opening = in.verdict(s.body, i).opening
	case s.fn.Pkg() == in.Pkg.Pkg:
		opening = in.abstractOpening(s.fn, i)
	default:
		o, _ := in.calleeOrigin(s, i)
		opening = o.opening
	}
	if opening == nil || opening.Free || opening.ByTarget || opening.Closer != "" || opening.Protocol.Duty == protocol.None {
		return nil
	}
	named := *opening
	named.Why = "the " + opening.Protocol.Name
	if s.fn != nil {
		named.Why += " from " + s.fn.Name()
	}
	named.Why = in.at(named.Why, s.Pos())
	return &named
}
