// Package version tells which build of aliasvet is running.
package version

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

// Number returns a version such as "v1.2.0". It is "(devel)" if the go command
// recorded none, or the module was replaced.
func Number() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Replace == nil {
		return info.Main.Version
	}
	return "(devel)"
}

// Line returns what a command prints as its version, such as "aliasvet v1.2.0 go1.26.8".
func Line(command string) string {
	return fmt.Sprintf("%s %s %s", command, Number(), runtime.Version())
}
