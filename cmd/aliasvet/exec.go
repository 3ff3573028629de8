package main

import (
	"errors"
	"log"
	"os"
	"os/exec"
)

// command returns a command that shares this process's output.
func command(name string, args ...string) *exec.Cmd {
	cmd := exec.Command(name, args...)
	cmd.Stdout, cmd.Stderr = os.Stdout, os.Stderr
	return cmd
}

// exit ends the process according to err. A command that failed has said why.
func exit(err error) {
	if failed, ok := errors.AsType[*exec.ExitError](err); ok && failed.Exited() {
		os.Exit(failed.ExitCode())
	}
	if err != nil {
		log.Fatal(err)
	}
	os.Exit(0)
}
