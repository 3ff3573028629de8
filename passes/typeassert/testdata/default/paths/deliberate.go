package main

type mustNotBeCopied struct{}

// Unlike a call of panic, this leaves the function small enough to inline.
func FailIfCopied(copied bool) {
	if copied {
		_ = any(nil).(mustNotBeCopied)
	}
}
