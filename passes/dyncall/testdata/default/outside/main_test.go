package main

import "testing"

func TestHook(t *testing.T) { testHook = func() {} }
