// Golangci-lint is golangci-lint with the aliasvet plugin in it, as
// "golangci-lint custom" builds it, but with no need to clone anything.
package main

import (
	"log"
	"runtime"

	_ "github.com/aliasvet/aliasvet/plugin"
	"github.com/golangci/golangci-lint/v2/pkg/commands"
)

func main() {
	// With no version, the cache is keyed by the hash of the executable.
	if err := commands.Execute(commands.BuildInfo{GoVersion: runtime.Version()}); err != nil {
		log.Fatal(err)
	}
}
