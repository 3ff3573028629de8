// The modeled functions of the standard library, where Go asks for less than identical types.
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"runtime"
)

type wrapped struct{ error }

type failure struct{}

func (failure) Error() string { return "" }

func as() {
	var unnamed struct{ error }
	errors.As(wrapped{failure{}}, &unnamed)
	_ = unnamed.error.Error()

	var named wrapped
	errors.As(struct{ error }{failure{}}, &named)
	_ = named.error.Error()
}

func errorf() {
	_ = fmt.Errorf("%d %w", 1).Error()
	_ = fmt.Errorf("%w %w", failure{}).Error()
	_ = fmt.Errorf("%[2]w", failure{}).Error()
}

type hook struct{ run func() }

func (h *hook) UnmarshalJSON([]byte) error {
	h.run = func() {}
	return failure{}
}

func decode() {
	var config struct{ Hook hook }
	_ = json.Unmarshal([]byte(`{"Hook": 1}`), &config).Error()
	config.Hook.run()
}

type resource struct{ done func() }
type handle *resource

func finalize() {
	finalized := make(chan bool, 1)
	runtime.SetFinalizer(&resource{func() { finalized <- true }}, func(h handle) { h.done() })
	for len(finalized) == 0 {
		runtime.GC()
	}
}

func main() {
	as()
	errorf()
	decode()
	finalize()
}
