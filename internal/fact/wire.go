package fact

import (
	"encoding/binary"

	"github.com/aliasvet/aliasvet/internal/seal"
)

// ErrDamaged is the error for bytes that are not what this version of the tool wrote.
var ErrDamaged = seal.ErrDamaged

// A list is a sequence of byte strings that can be indexed without being
// decoded: a count, the end offset of each item, and then the items.
type list []byte

func appendList(out []byte, items ...[]byte) []byte {
	out = binary.LittleEndian.AppendUint32(out, uint32(len(items)))
	end := 0
	for _, item := range items {
		end += len(item)
		out = binary.LittleEndian.AppendUint32(out, uint32(end))
	}
	for _, item := range items {
		out = append(out, item...)
	}
	return out
}

func (l list) word(i int) int {
	check(4*i+4 <= len(l))
	return int(binary.LittleEndian.Uint32(l[4*i:]))
}

func (l list) len() int {
	n := l.word(0)
	check(0 <= n && n < len(l)/4)
	return n
}

func (l list) at(i int) []byte {
	check(0 <= i && i < l.len())
	items, start, end := l[4+4*l.len():], 0, l.word(i+1)
	if i > 0 {
		start = l.word(i)
	}
	check(0 <= start && start <= end && end <= len(items))
	return items[start:end]
}

// A record is a sequence of varints, being written or read.
type record []byte

func (r *record) put(values ...int) {
	for _, v := range values {
		r.put64(uint64(v))
	}
}

func (r *record) put64(v uint64) { *r = binary.AppendUvarint(*r, v) }

func (r *record) putBool(b bool) {
	if b {
		r.put(1)
	} else {
		r.put(0)
	}
}

func (r *record) get64() uint64 {
	v, n := binary.Uvarint(*r)
	check(n > 0)
	*r = (*r)[n:]
	return v
}

// below reads a number that must be less than limit.
func (r *record) below(limit int) int {
	v := r.get64()
	check(v < uint64(max(limit, 0)))
	return int(v)
}

func (r *record) getBool() bool { return r.below(2) == 1 }

// getAll reads a count and that many items, each of which takes at least a byte.
func getAll[T any](r *record, get func() T) []T {
	n := r.below(len(*r))
	if n == 0 {
		return nil
	}
	items := make([]T, n)
	for i := range items {
		items[i] = get()
	}
	return items
}

func putAll[T any](r *record, items []T, put func(T)) {
	r.put(len(items))
	for _, item := range items {
		put(item)
	}
}

// check abandons decoding unless ok.
func check(ok bool) {
	if !ok {
		panic(ErrDamaged)
	}
}

// catch turns a failed check into an error.
func catch(err *error) {
	if fault := recover(); fault == ErrDamaged {
		*err = ErrDamaged
	} else if fault != nil {
		panic(fault)
	}
}
