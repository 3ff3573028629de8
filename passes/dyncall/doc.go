// Package dyncall defines an Analyzer that reports dynamic calls that have no target.
//
// # Analyzer dyncall
//
// dyncall: report calls of interfaces and func values that are always nil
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
// The check is silent if the call is guarded, in its function or in a caller: by
// a nil check however it is spelled, or by a tag or flag that is not known to be set.
package dyncall
