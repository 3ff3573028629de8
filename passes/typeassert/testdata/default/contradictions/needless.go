package contradictions

import (
	"context"
	"io"
	"sync/atomic"
)

type Tannoy struct{ speaker, script atomic.Value }

func NewTannoy() *Tannoy {
	t := new(Tannoy)
	t.script.Store((*Literal)(nil))
	return t
}

func (t *Tannoy) PlugIn(w io.Writer) { t.speaker.Store(w) }

func (t *Tannoy) Announce() {
	w := t.speaker.Load().(io.Writer) // want `panics on nil: the nil test at needless.go:\d+ comes too late for a nil t.speaker.Load\(\)`
	if w == nil {
		return
	}
	// A nil pointer is stored here on purpose.
	if script := t.script.Load().(*Literal); script != nil {
		w.Write(nil)
	}
}

type literalKey struct{}

func With(ctx context.Context, lit *Literal) context.Context {
	return context.WithValue(ctx, literalKey{}, lit)
}

func From(ctx context.Context) *Literal {
	lit := ctx.Value(literalKey{}).(*Literal) // want `panics on nil`
	if lit == nil {
		return new(Literal)
	}
	return lit
}

func Twice(v any) bool {
	if v == nil {
		return false
	}
	if w := v.(io.Writer); w == nil {
		return false
	}
	return true
}

func Widen(w io.Writer) {
	w.(io.WriteCloser).Write(nil) // want `can only add a panic: the io.WriteCloser is used only for Write, which every io.Writer has`
}

func Finish(w io.Writer) {
	w.(io.WriteCloser).Write(nil)
	w.(io.WriteCloser).Close()
}

func Pass(w io.Writer) io.WriteCloser { return w.(io.WriteCloser) }
