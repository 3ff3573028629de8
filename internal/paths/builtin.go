package paths

import (
	"go/types"

	"github.com/aliasvet/aliasvet/internal/key"
)

func (x *Explorer) builtin(st *State, name string, c *Call) {
	switch name {
	case "close":
		st.NotedAt = x.Now()
	case "len":
		if _, isSlice := c.ArgType(0).Underlying().(*types.Slice); isSlice {
			st.Result = x.Len(c.Args[0])
			if s := c.Args[0]; s.Op == key.Load && s.A.Name == "os.Args" {
				st.Result.Mark(key.NonZero) // it starts with the program's name
			}
		} else if _, isString := c.ArgType(0).Underlying().(*types.Basic); isString {
			st.Result = x.Len(c.Args[0])
		} else {
			st.Result.Mark(key.Untracked)
		}
	case "append":
		x.EscapeValue(st, c.Args[1])
		if elems := x.Variadic(st, c.Args[1]); len(elems) > 0 {
			st.Result = c.Args[0]
			for _, elem := range elems {
				st.Result = x.Intern(key.Shape{Op: key.Append, A: st.Result, B: elem})
			}
		} else {
			x.EscapeValue(st, c.Args[0])
		}
	case "delete":
		entry := x.Index(c.Args[0], c.Args[1])
		x.Store(st, x.Field(entry, key.Present), x.Zero)
		x.Store(st, entry, x.Zero)
	case "copy", "clear":
		x.abandon(st, c)
		if c.Args[0].Has(key.Reference) {
			x.Clobber(st, c.Args[0])
		}
	case "recover":
		st.Result = x.Zero // paths that panic are not followed
	case "ssa:wrapnilchk":
		st.Result = c.Args[0]
	}
}
