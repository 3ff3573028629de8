package infer

import (
	"go/types"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/protocol"
	"github.com/aliasvet/aliasvet/internal/wire"
)

// A Table is what has been inferred for one package.
type Table struct {
	Encoded []byte // empty if nothing has
	get     func() *table
}

type table struct {
	funcs   map[string]entry              // by full name
	types   map[string]*protocol.Protocol // by name
	openers map[string]*protocol.Opening  // those of the methods that open one of the types
}

// An entry describes a function.
type entry struct {
	results []resultEntry
	closes  params // descriptors
}

type resultEntry struct {
	index int
	origin
}

func newTable() *table {
	return &table{map[string]entry{}, map[string]*protocol.Protocol{}, map[string]*protocol.Opening{}}
}

func tableOf(t *table) *Table {
	if len(t.funcs) == 0 {
		return Decode(nil)
	}
	return &Table{wire.Encode(t.code), func() *table { return t }}
}

// Decode returns the table that was encoded as data. It does its work on first
// use, and takes what does not decode to be empty.
func Decode(data []byte) *Table {
	return &Table{data, sync.OnceValue(func() *table {
		if t := newTable(); wire.Decode(data, t.code) == nil {
			return t
		}
		return &empty
	})}
}

// Tables holds tables by import path.
type Tables map[string]*Table

func (ts Tables) of(path string) *table {
	if t := ts[path]; t != nil {
		return t.get()
	}
	return &empty
}

var empty table

func (ts Tables) entry(name string) entry { return ts.of(gotypes.PackageOf(name)).funcs[name] }

// Openings returns what the named function opens.
func (ts Tables) Openings(name string) (openings []protocol.Opening) {
	for _, r := range ts.entry(name).results {
		if r.opening != nil {
			openings = append(openings, *r.opening)
		}
	}
	return openings
}

// Receiver returns the protocol of the receiver of the named method, or nil.
func (ts Tables) Receiver(name string) *protocol.Protocol {
	recv, _, isMethod := strings.Cut(name, ").")
	if !isMethod || strings.Contains(name, "$") {
		return nil
	}
	return ts.of(gotypes.PackageOf(name)).types[recv[strings.LastIndexByte(recv, '.')+1:]]
}

// ForType returns the protocol of a named type or a pointer to one, or nil.
func (ts Tables) ForType(t types.Type) *protocol.Protocol {
	if named := namedOf(t); named != nil {
		return ts.of(named.Obj().Pkg().Path()).types[named.Obj().Name()]
	}
	return nil
}

func (t *table) code(c *wire.Codec) {
	codeMap(c, t.funcs, func(c *wire.Codec, e *entry) {
		wire.Int(c, &e.closes)
		wire.Slice(c, &e.results, func(c *wire.Codec, r *resultEntry) {
			wire.Int(c, &r.index)
			r.origin.code(c)
		})
	})
	codeMap(c, t.types, protocol.Code)
	codeMap(c, t.openers, codeOpening)
}

func (o *origin) code(c *wire.Codec) {
	wire.Bools(c, &o.made, &o.notifies, &o.probes, &o.runs, &o.reopens)
	wire.Text(c, &o.shared)
	wire.Int(c, &o.is)
	wire.Int(c, &o.params)
	codeOpening(c, &o.opening)
	for p := range primitives {
		wire.Text(c, &o.holds[p])
		wire.Text(c, &o.releases[p])
	}
}

func codeOpening(c *wire.Codec, opening **protocol.Opening) {
	wire.Pointer(c, opening, func(c *wire.Codec, o *protocol.Opening) {
		wire.Int(c, &o.Result)
		wire.Text(c, &o.Field)
		protocol.Code(c, &o.Protocol)
		wire.Int(c, &o.Tie)
		wire.Int(c, &o.Arg)
		wire.Bools(c, &o.Free, &o.Kept, &o.Embedded)
		wire.Text(c, &o.Why)
	})
}

func codeMap[V any](c *wire.Codec, m map[string]V, code func(*wire.Codec, *V)) {
	keys := slices.Sorted(maps.Keys(m))
	wire.Slice(c, &keys, func(c *wire.Codec, key *string) {
		wire.Text(c, key)
		v := m[*key]
		code(c, &v)
		m[*key] = v
	})
}
