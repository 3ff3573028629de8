// Package typeassert defines an Analyzer that reports type assertions that panic or never succeed.
//
// # Analyzer typeassert
//
// typeassert: report type assertions that panic or never succeed
//
// The check follows values through calls, fields, containers, pools, contexts
// and decoders. It reports a single-result assertion that always panics:
//
//	var frames = sync.Pool{New: func() any { return make([]byte, 256) }}
//
//	buf := frames.Get().(*[]byte) // the pool holds []byte, never *[]byte
//
// The assertion must name the type that is stored:
//
//	var frames = sync.Pool{New: func() any { return new(make([]byte, 256)) }}
//
//	buf := frames.Get().(*[]byte)
//
// It reports one that panics on some runs, if a path shows how: the nil that
// comes with an error, a value of another type on one branch, or one bad row,
// entry or result among good ones.
//
// It reports one that the code around it contradicts: its case lists other types,
// its result is tested for nil, or it widens an interface for nothing. A call of
// errors.As with a target that makes it panic counts too.
//
// A comma-ok assertion or type-switch case that never succeeds is reported when
// it is a near miss that nothing else handles: T for *T, the wrong numeric type, a
// wrapper that hides the type or method, a wrapped error, or a type that JSON, TOML
// or YAML never decodes to. Defensive cases and probes for optional interfaces are
// left alone, as is any assertion under a test that may keep the value away.
package typeassert
