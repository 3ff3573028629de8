// Package base is three imports below the programs, by two ways.
package base

import "example.com/kit"

type Table struct{ rows map[string]any }

func NewTable() *Table { return &Table{rows: map[string]any{}} }

func (t *Table) Put(key string, v any) { t.rows[key] = v }

func (t *Table) Get(key string) any { return t.rows[key] }

func Wrap(v any) interface{ Get() any } { return kit.NewCell(v) }

var hook func()

func SetHook(f func()) { hook = f }

func Notify() { hook() }

var forgotten func()

// Broken is settled here, so no importer reports it again.
func Broken() { forgotten() } // want dyncall

var Shared any = "text"

var clock func() int

func Now() int { return clock() }

// Describe probes for an optional method, which a caller's value need not have.
func Describe(v any) string {
	if s, ok := v.(interface{ Short() string }); ok {
		return s.Short()
	}
	return ""
}
