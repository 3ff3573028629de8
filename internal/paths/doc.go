// Package paths follows the paths of functions symbolically, for rules that
// need to know in which order and under which conditions things happen. It knows
// nothing of what a rule looks for.
//
// # States
//
// A [State] stands for one or more paths up to a point. It gives each live value
// and each variable that was written a [key.Key], so values that must alias have
// the same key, and a value made in a loop has one for each iteration. A store is
// a strong update of the variable whose key it has. Variables that only may be
// the same one are updated weakly: the path forgets them, unless their keys or the
// points-to analysis show that they must not alias. This is the staging of
// Bodden, Lam and Hendren, "Instance keys" (2007).
//
// A rule attaches an [Attr], such as open or closed, to objects. Paths are
// merged where they meet unless they differ in an attribute, as in the ESP
// verifier, so the conditions that lead to each one stay with it.
// Loops run twice.
//
// Paths may be left out, but are not made up. Where a path cannot decide a
// branch it assumes a [Condition], whose kind tells a rule how far to trust what
// follows. Budgets only leave paths out.
//
// # Summaries
//
// A function's paths become its [Summary]: a few cases that say what it writes,
// returns and does to attributes, and the events that only a caller can judge.
// As in Infer's Pulse, such a latent [Event] travels with
// its conditions, and comes back to the rule in each caller that allows them.
// Where there is no summary, as for most dependencies, a [fate.Summary] stands in.
// Dynamic calls go where the path or the points-to analysis says.
//
// # Rules
//
// A [Rule] says how much effort each function deserves, and makes an [Observer]
// for each one that is explored. An observer embeds [Base], overrides the hooks
// that it needs, and calls Base's to have the engine carry on:
//
//	func (o *observer) OnInstr(next []*paths.State, st *paths.State, instr ssa.Instruction) []*paths.State {
//		if call, ok := instr.(*ssa.Call); ok {
//			o.OnEvent(st, o.Value(st, call.Call.Value), o.NewEvent("call"))
//		}
//		return o.Base.OnInstr(next, st, instr)
//	}
//
//	func (o *observer) OnEvent(st *paths.State, fn *key.Key, ev paths.Event) {
//		if st.Truth(fn) == paths.No && !ev.Doubtful && !ev.IsGuarded() {
//			report(ev.Site, st.Branches(0))
//		} else if fn.Has(key.Input) {
//			o.Record(st, fn, ev, nil) // for callers to judge
//		}
//	}
package paths
