package typestate

import (
	"go/token"
	"slices"

	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"golang.org/x/tools/go/ssa"
)

// Ghost fields tie resources together.
const (
	overField    = key.Ghost + "over"        // what a wrapper reads or writes through
	withinField  = key.WeakGhost + "within"  // the resource whose end is also this one's
	contextField = key.WeakGhost + "context" // what cancels it: a context, or the resource of one
)

// cancellable marks a context that this function can cancel.
const cancellable = key.Marked

// A status is the typestate of an object. It is the rule's [paths.Attr].
type status struct {
	protocol *protocol.Protocol // nil for an interface value of unknown type
	opened   *opening           // nil unless this path opened it
	closed   *closing           // nil while open
	doomed   *closing           // how a goroutine is going to close it
	feed     *feed              // the goroutine that writes to it, if it is the reader of a pipe
	shared   bool               // code that the path does not follow can reach it
	owed     bool               // this path must close it or hand it on
	lent     bool               // unknown code has had it, and may have closed it
	drained  bool               // an input has released itself, as rows do at their end
	givenUp  bool               // an input's closer has failed before it got that far
	noCloser bool               // its holder offers no way to close it
	written  bool
	flushed  bool
	taken    token.Pos // where its output was taken while it still held some back
}

// An opening is a call that opened a resource.
type opening struct {
	openingID
	field  string
	direct bool // the result, or its field, is the resource itself
	at     paths.Moment
	why    string     // what its protocol was inferred from, if it was
	beside paths.Site // the callee's return that gives it beside an error, if any
}

type openingID struct {
	call   ssa.CallInstruction
	result int
}

func (o *opening) describe(p *protocol.Protocol) Opening {
	return Opening{o.call, o.result, o.field, o.direct, p, o.why}
}

// A closing is how a resource was closed.
type closing struct {
	Method string
	Site   paths.Site
	via    paths.Site // the call of this function that led there, if any
	midway bool       // in a loop that may well go on
	stream bool       // its type is unknown, but it was closed as a [protocol.Stream]
	inner  bool       // within the call whose uses are being checked
}

func (s status) Class() int32 {
	switch {
	case s.owed:
		return 1
	case s.closed != nil:
		return 2
	case s.drained:
		return 3
	case s.givenUp:
		return 4
	}
	return 0
}

func (s status) Pinned() bool { return s.owed || s.feed != nil || s.taken.IsValid() }

func (s status) Disputed(other paths.Attr) bool {
	t, exists := other.(status)
	if s.closed != nil {
		return t.closed == nil && (exists || s.opened == nil)
	}
	return s.owed && !t.owed
}

func (s status) Join(other paths.Attr) paths.Attr {
	t, exists := other.(status)
	if t.doomed == nil {
		s.doomed = nil
	}
	if s.shared = s.shared || t.shared; s.feed != nil && (t.feed == nil || t.feed.consumer != s.feed.consumer) {
		s.feed = nil
	}
	if s.taken != t.taken {
		s.taken = token.NoPos
	}
	if exists {
		s.owed, s.lent = s.owed && t.owed, s.lent || t.lent
		s.written, s.flushed = s.written || t.written, s.flushed && t.flushed
	}
	return s
}

// A resource is an object and its status.
type resource struct {
	paths.Object
	status
}

// resourceOf returns the state of obj, which is blank if there is none.
func resourceOf(st *paths.State, obj *key.Key) resource { return asResource(st.Object(obj)) }

func asResource(o paths.Object) resource {
	s, _ := o.Attr.(status)
	return resource{o, s}
}

// resources returns those of st that satisfy keep.
func resources(st *paths.State, keep func(resource) bool) (kept []resource) {
	for o := range st.Objects() {
		if r := asResource(o); keep(r) {
			kept = append(kept, r)
		}
	}
	return kept
}

func isOwed(r resource) bool { return r.owed }

func update(st *paths.State, r resource) {
	r.Attr = r.status
	st.Set(r.Object)
}

// release frees the path of the duty to close obj.
func release(st *paths.State, obj *key.Key) {
	if r := resourceOf(st, obj); r.owed {
		r.owed = false
		update(st, r)
	}
}

func releaseAll(st *paths.State) {
	for o := range st.Objects() {
		release(st, o.Key)
	}
}

// drain is release for a resource that a caller may owe.
func drain(st *paths.State, obj *key.Key) {
	r := resourceOf(st, obj)
	r.owed, r.drained = false, obj.Has(key.Input)
	update(st, r)
}

// mayReopen returns the state of r after code that might call a method like Reset.
func (r resource) mayReopen() resource {
	if r.protocol.Reusable() {
		r.closed = nil
	} else if r.closed != nil && r.closed.stream {
		how := *r.closed
		how.stream, r.closed = false, &how
	}
	return r
}

// surelyClosed reports whether r is closed, and no condition since then could
// be the program's way of knowing that.
func surelyClosed(st *paths.State, r resource) bool {
	switch {
	case r.closed == nil:
		return false
	case !r.Contested:
		return isUnrecorded(st, r) || !st.AssumedSince(r.Since, paths.Hidden)
	}
	return !slices.ContainsFunc(st.Conditions, func(c paths.Condition) bool {
		isLoopBound := c.Kind == paths.Routine && c.Key.Op == key.Less
		return c.At > r.Since && !(isLoopBound && r.closed.midway)
	})
}

// isUnrecorded reports whether memory can hold no record of the state of r: this
// path opened it, and has made no note since.
func isUnrecorded(st *paths.State, r resource) bool {
	return r.opened != nil && st.NotedAt < r.opened.at
}

// closedRegardless reports whether r is closed whatever memory holds, so that no
// test in a callee can be there to avoid it.
func closedRegardless(st *paths.State, r resource) bool {
	return isUnrecorded(st, r) && !r.Contested && !st.AssumedSince(r.opened.at, paths.Guard)
}

// surelyOwed is the like of surelyClosed for the duty to close r.
func surelyOwed(st *paths.State, r resource) bool {
	return r.owed && !(r.Contested && st.AssumedSince(r.Since, paths.Guard))
}
