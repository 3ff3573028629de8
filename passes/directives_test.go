package passes

import (
	"go/token"
	"strings"
	"testing"

	"github.com/aliasvet/aliasvet/internal/contain"
	"golang.org/x/tools/txtar"
)

// directiveSites has a mark in each kind of place where a directive may stand.
const directiveSites = `@
package p

@
type T struct {
	@
	n int
}

type I interface {
	@
	Close(keep bool) error
}

@
func Open(name string) (t *T, err error) { return new(T), nil }

@
func (t *T) Close(other *T, rest ...*T) {}

@
func Generic[E any](e E) E { return e }

@
var V = func() {}

func use(i I) {
	@
	t, _ := Open("") @
	t.Close(nil)
	t.Close(Generic(t), t)
	i.Close(true)
	i.Close(any(t).(bool)) @
}
@`

// FuzzDirectives runs the checks on any comment in any place. What they make of
// it must be a finding or nothing, never an error or a panic.
func FuzzDirectives(f *testing.F) {
	defer func(was bool) { contain.Fatal = was }(contain.Fatal)
	contain.Fatal = true
	for _, seed := range []string{"opens", "opens t", "closes other", "uses rest // why", "keeps e", "pure", "ignore purity, typeassert why"} {
		f.Add(seed, uint16(0xffff))
	}
	f.Fuzz(func(t *testing.T, text string, places uint16) {
		text = strings.NewReplacer("\n", "\n//aliasvet:", "\x00", "", "\uFEFF", "").Replace(strings.ToValidUTF8(text, ""))
		var source strings.Builder
		for i, part := range strings.Split(directiveSites, "@") {
			if i > 0 && places>>(i-1)&1 != 0 {
				source.WriteString("//aliasvet:" + text)
			}
			source.WriteString(part)
		}
		u := loadUnit(t, token.NewFileSet(), txtar.File{Name: "p", Data: []byte(source.String())}, nil)
		if _, _, err := u.analyze(nil); err != nil {
			t.Error(err)
		}
	})
}
