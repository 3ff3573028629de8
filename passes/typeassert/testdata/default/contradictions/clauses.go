// Package contradictions has assertions that the code around them disagrees with.
package contradictions

import (
	"fmt"
	"io"
	"time"
)

type Literal struct{ Value any }

func Clauses(v any, lit *Literal) {
	switch k := v.(type) {
	case int, uint:
		_ = k.(float64) // want `always panics: k holds int or uint after the test at clauses.go:\d+, not float64`
	case int8, int16:
		_ = k.(int8) // want `may panic: k holds int16 after`
	case io.Reader:
		_, _ = v.(string) // want `never succeeds: v holds io.Reader`
	}
	switch lit.Value.(type) {
	case int32:
		_ = lit.Value.(int64) // want `lit.Value holds int32`
	}
}

func Consistent[T any](v any, lit *Literal) {
	switch k := v.(type) {
	case time.Month, time.Weekday:
		_ = k.(fmt.Stringer)
	case int, uint:
		if _, ok := k.(int); !ok {
			_ = k.(uint)
		}
	case float32, int8:
		k = 0.5
		_ = k.(float64)
	case io.Reader:
		_ = v.(io.Closer)
	case string:
		_ = v.(T)
	}
	switch lit.Value.(type) {
	case int32:
		lit.widen()
		_ = lit.Value.(int64)
	}
}

func (lit *Literal) widen() { lit.Value = int64(0) }
