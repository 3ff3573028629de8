// Package dyncall defines an Analyzer that reports calls of nil interfaces and func values.
//
// # Analyzer dyncall
//
// dyncall: report calls of interfaces and func values that are nil
//
// The check reports a reachable call that nil, and only nil, can reach, and
// names what is never set. Here the setter changes a copy:
//
//	func (s scanner) OnMatch(f func(line int)) { s.onMatch = f }
//
//	func (s *scanner) found(line int) {
//		s.onMatch(line) // field onMatch is never set
//	}
//
// With a pointer receiver the field gets its value:
//
//	func (s *scanner) OnMatch(f func(line int)) { s.onMatch = f }
//
// It reports a call that nil reaches on some runs, if a path shows how: the value
// comes with an error, is set too late or on one branch only, or is one of a list.
//
// It reports a call without a nil test, or under that of another field, when the
// package tests the same field or func type at other calls and gives it no default.
//
// The check is silent if the call is guarded, in its function or in a caller: by
// a nil check however it is spelled, or by a tag or flag that is not known to be set.
package dyncall
