package contain

import (
	"fmt"
	"go/token"
	"os"
)

// Listener, if set, is given each notice in place of standard error. A driver
// that caches results sets it, so that it can repeat them. It is called from any
// goroutine, and the position of a notice about a whole package is invalid.
var Listener func(posn token.Position, text string)

// Tell gives notice that the analysis was cut short at posn.
func Tell(posn token.Position, text string) {
	if Listener != nil {
		Listener(posn, text)
	} else {
		fmt.Fprint(os.Stderr, Format(posn, text))
	}
}

// Format returns a notice as a line for standard error.
func Format(posn token.Position, text string) string {
	if posn.IsValid() {
		return fmt.Sprintf("aliasvet: %s: %s\n", posn, text)
	}
	return fmt.Sprintf("aliasvet: %s\n", text)
}

// Tellf is like [Tell], for a notice that has no position.
func Tellf(format string, args ...any) { Tell(token.Position{}, fmt.Sprintf(format, args...)) }
