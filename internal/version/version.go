// Package version tells which build of aliasvet is running.
package version

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

// Line returns what a command prints as its version, such as
// "aliasvet v1.2.0 go1.26.8". The version is "(devel)" if the go command
// recorded none, or the module was replaced.
func Line(command string) string {
	version := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Replace == nil {
		version = info.Main.Version
	}
	return fmt.Sprintf("%s %s %s", command, version, runtime.Version())
}
