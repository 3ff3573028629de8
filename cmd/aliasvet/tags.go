package main

import (
	"os"
	"os/exec"
	"strings"
)

// forwardTags makes -tags work as it does under go vet. The standalone driver
// accepts the flag but ignores it, and would check the wrong files.
func forwardTags(args []string) error {
	tags, ok := tagsIn(args)
	if !ok {
		return nil
	}
	// The variable would hide a GOFLAGS that was set by "go env -w".
	goflags, err := exec.Command("go", "env", "GOFLAGS").Output()
	if err != nil {
		return err
	}
	return os.Setenv("GOFLAGS", strings.TrimSpace(string(goflags))+" -tags="+strings.Join(strings.Fields(tags), ","))
}

// tagsIn returns the value of the last -tags flag in args.
func tagsIn(args []string) (tags string, found bool) {
	for i, arg := range args {
		name, value, joined := strings.Cut(arg, "=")
		if name != "-tags" && name != "--tags" {
			continue
		}
		if !joined && i+1 < len(args) {
			value = args[i+1]
		}
		tags, found = value, true
	}
	return tags, found
}
