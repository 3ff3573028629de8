//go:build !linux

package main

// useHugePages does nothing where the system takes no such advice.
func useHugePages(size int) {}
