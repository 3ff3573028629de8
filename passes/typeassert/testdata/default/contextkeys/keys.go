// Package contextkeys shows that context values are told apart by their keys.
package contextkeys

import "context"

type key int

const (
	userKey key = iota
	idKey
)

// Open is a key type that importers can use too.
type Open struct{}

type unusedKey struct{}

func With(ctx context.Context) context.Context {
	ctx = context.WithValue(ctx, userKey, "ann")
	ctx = context.WithValue(ctx, Open{}, "x")
	return context.WithValue(ctx, idKey, 7)
}

func User(ctx context.Context) string { return ctx.Value(userKey).(string) }

func ID(ctx context.Context) int64 {
	return ctx.Value(idKey).(int64) // want `holds int \(stored at keys.go:21\), never int64`
}

func Shared(ctx context.Context) int { return ctx.Value(Open{}).(int) }

func Missing(ctx context.Context) int {
	return ctx.Value(unusedKey{}).(int) // want `nothing is stored in a context under this key`
}

func text(ctx context.Context, k key) string {
	return ctx.Value(k).(string) // want `when reached from keys.go:\d+: ctx.Value\(k\) holds int`
}

func Labels(ctx context.Context) string { return text(ctx, userKey) + text(ctx, idKey) }
