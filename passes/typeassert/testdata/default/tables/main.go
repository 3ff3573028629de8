// One stored value among good ones has another type.
package main

import (
	"fmt"
	"os"
	"time"
)

type kind int

const (
	text kind = iota
	size
	count
)

type setting struct {
	kind     kind
	fallback any
}

var settings = []setting{
	{text, "/var/spool"},
	{size, int64(1 << 20)},
	{size, 4096},
	{count, uint(3)},
}

func usage(s setting) string {
	switch s.kind {
	case size:
		return fmt.Sprint(s.fallback.(int64)) // want `panics for one of its values: s.fallback may be the int stored at main.go:26, which is no int64`
	case text:
		return s.fallback.(string)
	}
	return fmt.Sprint(s.fallback)
}

// Its caller chooses the row.
func textOf(s setting) string { return s.fallback.(string) }

var defaults = map[string]any{"connect": time.Second, "idle": 30, "name": "spool"}

func duration(name string) time.Duration {
	return defaults[name].(time.Duration) // want `may be the int stored at main.go:\d+, which is no time.Duration`
}

func gather(names []string) (results []any) {
	for _, name := range names {
		if data, err := os.ReadFile(name); err != nil {
			results = append(results, err)
		} else {
			results = append(results, data)
		}
	}
	return results
}

func total(names []string) (n int) {
	for _, result := range gather(names) {
		n += len(result.([]byte)) // want `result may be the error stored at main.go:\d+`
	}
	return n
}

func overChannel(name string) {
	results := make(chan any)
	go func() {
		data, err := os.ReadFile(name)
		if err != nil {
			results <- err
			return
		}
		results <- data
	}()
	_ = (<-results).([]byte) // want `may be the error stored`
}

func sifted(names []string) {
	slots := make([]any, len(names))
	for i, name := range names {
		if data, err := os.ReadFile(name); err != nil {
			slots[i] = err
		} else {
			slots[i] = data
		}
	}
	for _, slot := range slots {
		if _, failed := slot.(error); failed {
			return
		}
	}
	for _, slot := range slots {
		_ = slot.([]byte)
	}
}

func main() {
	for _, s := range settings {
		if usage(s); s.kind == text {
			textOf(s)
		}
	}
	duration("connect")
	duration("idle")
	_ = defaults["name"].(string)
	total(os.Args)
	overChannel(os.Args[0])
	sifted(os.Args)
}
