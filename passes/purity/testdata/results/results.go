// Package results drops the results of side-effect-free calls.
package results

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"html"
	"maps"
	"net/http"
	"path/filepath"
	"regexp"
	"slices"
	"sort"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"
)

var spaces = regexp.MustCompile(`\s+`)

func library(ctx context.Context, s string, b []byte, t time.Time, r *http.Request, m map[string]int, err error) {
	strings.TrimSpace(s)                                        // want `call of strings.TrimSpace does nothing: it has no side effects and its result is dropped`
	strings.ReplaceAll(s, "a", "b")                             // want `does nothing`
	strings.Map(unicode.ToUpper, s)                             // want `does nothing`
	strings.NewReplacer("a", "b").Replace(s)                    // want `does nothing`
	html.UnescapeString(s)                                      // want `does nothing`
	bytes.ToLower(b)                                            // want `does nothing`
	strconv.Atoi(s)                                             // want `does nothing`
	strconv.AppendInt(b, 1, 10)                                 // want `does nothing`
	filepath.Join(s, "x")                                       // want `does nothing`
	t.AddDate(0, 1, 0)                                          // want `does nothing`
	t.Format(time.RFC3339)                                      // want `does nothing`
	spaces.ReplaceAllString(s, " ")                             // want `does nothing`
	r.WithContext(ctx)                                          // want `does nothing`
	r.Clone(ctx)                                                // want `does nothing`
	context.WithValue(ctx, struct{}{}, 1)                       // want `does nothing`
	maps.Clone(m)                                               // want `does nothing`
	slices.Sorted(maps.Keys(m))                                 // want `does nothing`
	slices.ContainsFunc(b, func(c byte) bool { return c == 0 }) // want `does nothing`
	fmt.Sprintf("%s at %v", s, t)                               // want `does nothing`
	fmt.Errorf("reading %s: %w", s, err)                        // want `does nothing`
	errors.Is(err, context.Canceled)                            // want `does nothing`
	errors.Join(err, context.Canceled)                          // want `does nothing`
	r.Header.Clone().Set("A", "b")                              // want `then lost`
	_ = strings.TrimSpace(s)
	_, _ = strconv.Atoi(s)
}

type options struct {
	name string
	tags map[string]string
	path []string
}

func (o options) named(name string) options { o.name = name; return o }

func (o *options) tagged(k, v string) *options {
	c := *o
	c.tags = maps.Clone(c.tags)
	c.tags[k] = v
	return &c
}

func (o *options) clone() *options {
	c := *o
	c.tags = make(map[string]string)
	maps.Copy(c.tags, o.tags)
	return &c
}

func (o *options) untagged(k string) *options {
	c := o.clone()
	delete(c.tags, k)
	return c
}

func (o options) under(dir string) options { o.path = append(o.path, dir); return o }

func (o options) String() string {
	var sb strings.Builder
	for _, k := range slices.Sorted(maps.Keys(o.tags)) {
		fmt.Fprintf(&sb, "%s=%s ", k, o.tags[k])
	}
	return sb.String()
}

func builders(o *options) {
	o.named("a")       // want `does nothing`
	o.tagged("k", "v") // want `does nothing`
	o.untagged("k")    // want `does nothing`
	o.under("dir")     // want `does nothing`
	o.String()         // want `does nothing`
}

type tree struct {
	left, right *tree
	key         int
}

func (t *tree) insert(key int) *tree {
	switch {
	case t == nil:
		return &tree{key: key}
	case key < t.key:
		return &tree{t.left.insert(key), t.right, t.key}
	}
	return &tree{t.left, t.right.insert(key), t.key}
}

func even(n uint) bool { return n == 0 || odd(n-1) }
func odd(n uint) bool  { return n != 0 && even(n-1) }

func filter[T any](xs []T, keep func(T) bool) (kept []T) {
	for _, x := range xs {
		if keep(x) {
			kept = append(kept, x)
		}
	}
	return kept
}

func ranked(xs []int) []int {
	xs = slices.Clone(xs)
	sort.Slice(xs, func(i, j int) bool { return xs[i] > xs[j] })
	return xs
}

var buffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

func quoted(s string) string {
	buf := buffers.Get().(*bytes.Buffer)
	defer buffers.Put(buf)
	buf.Reset()
	buf.WriteString(`"` + s + `"`)
	return buf.String()
}

var errEmpty = errors.New("empty")

func (o *options) validate() error {
	if o.name == "" {
		return errEmpty
	}
	return nil
}

func wrap(err error, format string, args ...any) error {
	return fmt.Errorf("%s: %w", fmt.Sprintf(format, args...), err)
}

func stopwatch() func() time.Duration {
	start := time.Now()
	return func() time.Duration { return time.Since(start) }
}

func own(t *tree, xs []int, o *options, err error) {
	t.insert(1)                                   // want `does nothing`
	even(3)                                       // want `does nothing`
	filter(xs, func(x int) bool { return x > 0 }) // want `does nothing`
	ranked(xs)                                    // want `does nothing`
	quoted(o.name)                                // want `does nothing`
	o.validate()                                  // want `does nothing`
	wrap(err, "item %d", 3)                       // want `does nothing`
	defer stopwatch()                             // want `does nothing`
	double := func(x int) int { return x * len(xs) }
	double(2) // want `does nothing`
}
