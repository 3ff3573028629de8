package main

import "os"

// The call cannot return, and that is no panic of its own.
func init() {
	defer func() {
		if state := recover(); state != nil {
			_ = state.(error)
		}
	}()
	os.Exit(1)
}
