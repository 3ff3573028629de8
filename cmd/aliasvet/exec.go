package main

import (
	"errors"
	"fmt"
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

// An exitStatus is the error of a run that has said all there is to say.
type exitStatus int

const (
	exitError    exitStatus = 1
	exitUsage    exitStatus = 2
	exitFindings exitStatus = 3
)

func (s exitStatus) Error() string { return fmt.Sprint("exit status ", int(s)) }

// exit ends the process according to err. A command that failed has said why.
func exit(err error) {
	if status, ok := errors.AsType[exitStatus](err); ok {
		os.Exit(int(status))
	}
	if failed, ok := errors.AsType[*exec.ExitError](err); ok && failed.Exited() {
		os.Exit(failed.ExitCode())
	}
	if err != nil {
		log.Fatal(err)
	}
	os.Exit(0)
}
