package right

import "layers/base"

func init() { base.Shared = 1 }

func Install() { base.SetHook(func() {}) }

func Shared() any { return base.Shared }
