//go:build plan9

package main

func init() { platformHook = func() {} }
