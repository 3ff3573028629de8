// Package copies changes copies and new values that are then lost.
// It must not import net/url.
package copies

import (
	"slices"
	"sort"
	"strings"

	"example.test/copies/web"
)

type counter struct {
	n    int
	seen []string
}

func (c counter) set(n int)     { c.n = n }
func (c counter) see(s string)  { c.seen = append(c.seen, s) }
func (c counter) restart()      { c.reset() } // want `the copy in c`
func (c *counter) reset()       { c.n = 0 }
func (c *counter) add(n int)    { c.n += n }
func (c counter) all() []string { return slices.Clone(c.seen) }

func (c counter) limit(n int) {
	if n < 0 {
		panic("negative limit")
	}
	c.n = n
}

type level int

func (l level) raise() { l++ }

type queue []int

func (q queue) push(x int) { q = append(q, x) }

func replace(c *counter) { c = &counter{} }

func double(cs []counter) {
	for _, c := range cs {
		c.n *= 2
	}
}

func setters(c *counter, l level, q queue, cs []counter) {
	c.set(1)    // want `call of c.set does nothing: it changes only a copy of its receiver or arguments`
	c.see("a")  // want `only a copy`
	c.limit(1)  // want `only a copy`
	c.restart() // want `only a copy`
	l.raise()   // want `only a copy`
	q.push(1)   // want `only a copy`
	replace(c)  // want `only a copy of its arguments`
	double(cs)  // want `only a copy`
}

func temporaries(r *web.Request, c *counter) {
	r.URL.Query().Set("page", "2") // want `call of r.URL.Query\(\).Set does nothing: it changes only the new value that r.URL.Query returns, which is then lost`
	r.URL.Query().Add("tag", "a")  // want `then lost`
	r.URL.Query().Del("token")     // want `then lost`
	sort.Strings(c.all())          // want `then lost`
	r.Form.Set("A", "b")
}

func neverWrittenBack(r *web.Request, params map[string]string) {
	q := r.URL.Query()
	if q.Get("page") == "" {
		q.Set("page", "1") // want `then lost`
	}
	for k, v := range params {
		q.Set(k, v) // want `then lost`
	}
}

func writtenBack(r *web.Request, params map[string]string) {
	q := r.URL.Query()
	for k, v := range params {
		q.Set(k, v)
	}
	r.URL.RawQuery = q.Encode()
}

func elements(cs []counter, byName map[string]counter) {
	for _, c := range cs {
		if c.n > 9 {
			c.reset() // want `it changes only the copy in c, which is then lost`
		}
	}
	c := byName["a"]
	c.add(1) // want `the copy in c`

	kept := byName["b"]
	kept.add(1)
	byName["b"] = kept

	for i := range cs {
		cs[i].add(1)
	}
}

func seenByLaterRound(xs []int) (sum int) {
	var c counter
	for _, x := range xs {
		sum += c.n
		c.add(x)
	}
	return sum
}

func seenByClosure(from *counter) func() int {
	c := *from
	get := func() int { return c.n }
	c.add(1)
	return get
}

func seenByDefer(from *counter, out *int) {
	c := *from
	defer func() { *out = c.n }()
	c.add(1)
}

func seenThroughHolder(from *counter, into **counter) {
	c := *from
	*into = &c
	c.add(1)
}

func seenByGoroutine(from *counter, ch chan *counter) {
	c := *from
	ch <- &c
	c.add(1)
}

func seenAsResult(from *counter) (c counter) {
	c = *from
	c.add(1)
	return
}

func seenThroughCallback(from *counter, keep func(*counter)) {
	c := *from
	keep(&c)
	c.add(1)
}

func filledByOthers(fill func(**counter)) {
	var c *counter
	fill(&c)
	c.add(1)
}

func wipe(key []byte) { clear(key) }

func tidyingUp(secret string) int {
	key := []byte(secret)
	n := int(key[0])
	wipe(key)

	var sb strings.Builder
	sb.WriteString(secret)
	n += sb.Len()
	sb.Reset()
	return n
}

type holder struct{ c counter }

func (h *holder) counter() counter { return h.c }

func fromGetter(h *holder) {
	c := h.counter()
	c.add(1)                               // want `the copy in c`
	sort.Sort(sort.StringSlice(h.c.all())) // want `then lost`
}
