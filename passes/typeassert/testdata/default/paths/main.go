// Assertions that a bad value reaches on some runs only.
package main

import (
	"context"
	"errors"
	"os"
	"time"
)

var errStale, errRetired = errors.New("stale"), errors.New("retired")

func ask(station string) (any, error) {
	switch station {
	case "pier":
		return 4, errStale
	case "mill":
		return nil, errRetired
	case "summit":
		return nil, errors.New("line is down")
	}
	return len(station), nil
}

func beforeTheCheck(station string) (int, error) {
	answer, err := ask(station)
	return answer.(int), err // want `type assertion panics: answer is nil when ask fails \(at main.go:\d+\)`
}

func oneErrorOnly(station string) {
	answer, err := ask(station)
	if errors.Is(err, errRetired) {
		return
	}
	_ = answer.(int) // want `answer is nil when ask fails`
}

func wrongErrorLetThrough(station string) {
	answer, err := ask(station)
	if err != nil && err != errRetired {
		return
	}
	_ = answer.(int) // want `answer is nil when ask fails`
}

func softError(station string) {
	answer, err := ask(station)
	if err != nil && err != errStale {
		return
	}
	_ = answer.(int)
}

func onOnePath(text string) {
	var limit any = 10
	if text != "" {
		limit = text
	}
	_ = limit.(int) // want `limit holds string, not int, when text != "" is true`
}

func sum(values ...any) (n int) {
	for _, v := range values {
		n += v.(int) // want `panics when reached from main.go:\d+: v holds string, not int`
	}
	return n
}

type labelKey struct{}

type otherKey struct{}

func label(ctx context.Context) string {
	return ctx.Value(labelKey{}).(string) // want `panics when reached from main.go:\d+: the context has no value for this key`
}

func labelled(ctx context.Context) string { return ctx.Value(labelKey{}).(string) }

func withLabel(ctx context.Context) context.Context { return context.WithValue(ctx, labelKey{}, "menu") }

func oneRoute() {
	ctx, cancel := context.WithTimeout(withLabel(context.Background()), time.Second)
	defer cancel()
	label(ctx)
	labelled(context.WithValue(ctx, otherKey{}, 1))
}

func otherRoute() { label(context.WithValue(context.Background(), otherKey{}, 1)) }

func main() {
	beforeTheCheck(os.Args[0])
	oneErrorOnly(os.Args[0])
	wrongErrorLetThrough(os.Args[0])
	softError(os.Args[0])
	onOnePath(os.Args[0])
	sum(1, 2, "3")
	oneRoute()
	otherRoute()
}
