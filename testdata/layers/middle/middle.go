package middle

import (
	"layers/left"
	"layers/right"
)

func New() left.Store { return left.New() }

func Wrap(v any) interface{ Get() any } { return left.Wrap(v) }

func Start() { right.Install() }

func Notify() { left.Notify() }

func Broken() int {
	left.Broken()
	return left.Misuse()
}

func Shared() any { return right.Shared() }
