package main

import "io"

func describe(v any, tagged bool) {
	switch v.(type) {
	case int:
	case string: // want `case string never matches: v holds int`
	}
	if _, ok := v.(io.Closer); ok { // want `never succeeds: v holds int .*, never a type that implements io.Closer`
		return
	}
	if tagged {
		_ = v.(bool) // want `never succeeds`
	}
}

func main() {
	describe(1, false)
	_, _ = io.Discard.(io.Closer)
}
