package std

import (
	"context"
	"os"
	"os/signal"
	"time"
)

func withTimeout(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeout(ctx, time.Second)
}

func throughHelper(ctx context.Context, work func(context.Context) error) error {
	ctx, cancel := withTimeout(ctx) // want `cancel is not called before the return at context.go:17`
	if err := work(ctx); err != nil {
		return err
	}
	cancel()
	return nil
}

type job struct {
	ctx    context.Context
	cancel context.CancelFunc
}

func newJob(ctx context.Context) *job {
	ctx, cancel := context.WithCancel(ctx)
	return &job{ctx, cancel}
}

func (j *job) stop() { j.cancel() }

func throughField(ctx context.Context) {
	newJob(ctx).stop()
	newJob(ctx) // want `the context from newJob is .* canceled`
}

func idle() {
	j := new(job)
	j.ctx, j.cancel = context.WithCancel(context.Background())
}

func signals(ctx context.Context) {
	ctx, _ = signal.NotifyContext(ctx, os.Interrupt) // want `the cancel function from signal.NotifyContext is .* called`
	ctx.Err()
}

func handedOn(ctx context.Context, register func(func())) {
	_, first := context.WithCancel(ctx)
	register(first)
	_, second := context.WithCancelCause(ctx)
	go func() { second(nil) }()
}

func doneAlready(ctx context.Context, ready <-chan int) {
	ctx, cancel := context.WithTimeout(ctx, time.Second)
	select {
	case <-ctx.Done():
		return
	case <-ready:
	}
	cancel()
}
