// Package wire encodes the contents of facts.
//
// go vet starts a process for each package, and each one decodes the facts of
// all its imports. Package gob would compile a decoder for every type in every
// one of them. Here a type has one method that both writes and reads it, so
// the two cannot disagree, and a part can be left encoded until it is needed.
package wire

import (
	"bytes"
	"encoding/binary"

	"github.com/aliasvet/aliasvet/internal/seal"
)

// A Codec either writes the variables that it is shown, or reads into them.
// After its first error it reads zeros.
type Codec struct {
	buf     []byte
	reading bool
	damaged bool
}

// Encode returns what code writes.
func Encode(code func(*Codec)) []byte {
	var c Codec
	code(&c)
	return c.buf
}

// Decode has code read all of data. Byte slices share memory with data.
func Decode(data []byte, code func(*Codec)) error {
	c := Codec{buf: data, reading: true}
	if code(&c); c.damaged || len(c.buf) > 0 {
		return seal.ErrDamaged
	}
	return nil
}

// Seal is like [Encode] but adds a checksum, for a fact's GobEncode method.
func Seal(code func(*Codec)) ([]byte, error) { return seal.Add(Encode(code)), nil }

// Unseal is the inverse of [Seal]. It does not retain sealed.
func Unseal(sealed []byte, code func(*Codec)) error {
	data, err := seal.Remove(sealed)
	if err != nil {
		return err
	}
	return Decode(bytes.Clone(data), code)
}

func (c *Codec) fail() { c.buf, c.damaged = nil, true }

// Int codes an integer.
func Int[T ~int | ~int8 | ~int32 | ~uint8](c *Codec, n *T) {
	if !c.reading {
		c.buf = binary.AppendVarint(c.buf, int64(*n))
		return
	}
	v, size := binary.Varint(c.buf)
	if size <= 0 || int64(T(v)) != v {
		c.fail()
		v, size = 0, 0
	}
	*n, c.buf = T(v), c.buf[size:]
}

// length codes the number of items that follow, each of at least one byte.
func (c *Codec) length(n int) int {
	if Int(c, &n); c.reading && (n < 0 || n > len(c.buf)) {
		c.fail()
		return 0
	}
	return n
}

// Bools codes up to seven booleans together.
func Bools(c *Codec, bools ...*bool) {
	var bits uint8
	for i, b := range bools {
		if *b {
			bits |= 1 << i
		}
	}
	if Int(c, &bits); c.reading {
		for i, b := range bools {
			*b = bits&(1<<i) != 0
		}
	}
}

// Text codes a string or a byte slice.
func Text[T ~string | ~[]byte](c *Codec, s *T) {
	if n := c.length(len(*s)); c.reading {
		*s, c.buf = T(c.buf[:n:n]), c.buf[n:]
	} else {
		c.buf = append(c.buf, *s...)
	}
}

// Slice codes a slice, given how to code an element.
func Slice[T any](c *Codec, s *[]T, code func(*Codec, *T)) {
	if n := c.length(len(*s)); c.reading && n > 0 {
		*s = make([]T, n)
	}
	for i := range *s {
		code(c, &(*s)[i])
	}
}

// Pointer codes a pointer that may be nil, given how to code its variable.
func Pointer[T any](c *Codec, p **T, code func(*Codec, *T)) {
	present := *p != nil
	if Bools(c, &present); !present {
		return
	}
	if c.reading {
		*p = new(T)
	}
	code(c, *p)
}
