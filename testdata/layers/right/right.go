package right

import "layers/base"

func init() { base.Shared = 1 }

func Install() { base.SetHook(func() {}) }

func Shared() any { return base.Shared }

type id int

func (*id) Short() string { return "" }

func Log() string { return base.Describe(id(1)) }
