// Package typeassert defines an Analyzer that reports type assertions that cannot succeed.
//
// # Analyzer typeassert
//
// typeassert: report type assertions that cannot succeed
//
// The check follows values through calls, fields, containers, pools, contexts
// and JSON. It reports a single-result assertion that always panics:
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
// It also reports a comma-ok assertion or type-switch case that never succeeds
// when it is a near miss that no other case handles: T for *T, a wrapper that
// hides the type or method, a wrapped error, or a type that JSON never decodes to.
// Defensive cases and probes for optional interfaces are left alone, as is any
// assertion under a test of a tag or flag that may keep the value away.
package typeassert
