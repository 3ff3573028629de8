package typestate

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/protocol"
	"golang.org/x/tools/go/ssa"
)

// tiePull ties the results of the call c of iter.Pull together, and reports
// whether the path will see the sequence run out, which does as well as stopping
// it. A struct that holds both functions is taken to need its Close.
func (x *explorer) tiePull(st *state, results []*term, c *call) bool {
	results[0] = x.fresh(opMade, c.step, 0).mark(isHolder)
	return !slices.ContainsFunc(usersOf(c.instr, 0), func(user ssa.Instruction) bool {
		switch user := user.(type) {
		case *ssa.Call:
			next, ok := user.Call.Value.(*ssa.Extract)
			return !ok || next.Tuple != c.instr.Value()
		case *ssa.Store:
			_, inStruct := user.Addr.(*ssa.FieldAddr)
			return !inStruct
		}
		return true
	})
}

// stopOf returns the stop function that goes with next, or nil. Both are results of one step.
func (x *explorer) stopOf(st *state, next *term) *term {
	if next.op == opMade && next.n == 0 {
		if stop := x.fresh(opMade, next.a, 1); st.resource(stop).protocol == protocol.Iterator {
			return stop
		}
	}
	return nil
}

// pull calls the next function of an iterator.
func (x *explorer) pull(st *state, stop *term, c *call) []*state {
	x.opaque(st, nil, c, 0)
	results, ended := st.result.elements(), st.clone()
	ended.release(stop)
	x.setResults(st, append(results[:len(results)-1], x.true))
	x.setResults(ended, append(results[:len(results)-1], x.zero))
	return []*state{st, ended}
}
