package typestate

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/key"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"golang.org/x/tools/go/ssa"
)

// tiePull ties the results of the call c of iter.Pull together, and reports
// whether the path will see the sequence run out, which does as well as stopping
// it. A struct that holds both functions is taken to need its Close.
func (x *observer) tiePull(st *paths.State, results []*key.Key, c *paths.Call) bool {
	results[0] = x.Fresh(key.Made, c.Step, 0).Mark(key.Reference)
	return !slices.ContainsFunc(usersOf(c.Instr, 0), func(user ssa.Instruction) bool {
		switch user := user.(type) {
		case *ssa.Call:
			next, ok := user.Call.Value.(*ssa.Extract)
			return !ok || next.Tuple != c.Instr.Value()
		case *ssa.Store:
			_, inStruct := user.Addr.(*ssa.FieldAddr)
			return !inStruct
		}
		return true
	})
}

// stopOf returns the stop function that goes with next, or nil. Both are results of one step.
func (x *observer) stopOf(st *paths.State, next *key.Key) *key.Key {
	if next.Op == key.Made && next.N == 0 {
		if stop := x.Fresh(key.Made, next.A, 1); resourceOf(st, stop).protocol == protocol.Iterator {
			return stop
		}
	}
	return nil
}

// pull calls the next function of an iterator.
func (x *observer) pull(st *paths.State, stop *key.Key, c *paths.Call) []*paths.State {
	x.opaque(st, nil, c, 0)
	results, ended := st.Result.Elements(), st.Clone()
	if r := resourceOf(st, stop); r.opened != nil {
		x.finished[r.opened.call] = true
	}
	release(ended, stop)
	x.SetResults(st, append(results[:len(results)-1], x.True))
	x.SetResults(ended, append(results[:len(results)-1], x.Zero))
	return []*paths.State{st, ended}
}
