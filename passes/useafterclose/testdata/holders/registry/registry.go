// Package registry runs tasks by name.
package registry

import "errors"

type Task interface{ Run(verbose bool) error }

var tasks = map[string]Task{}

func Add(name string, t Task) { tasks[name] = t }

func Run(name string) error {
	t, ok := tasks[name]
	if !ok {
		return errors.New("no such task")
	}
	return t.Run(false)
}
