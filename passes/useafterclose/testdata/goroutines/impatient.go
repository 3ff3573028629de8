package goroutines

import (
	"context"
	"fmt"
	"net"
	"time"
)

func closedAtOnce(c net.Conn) {
	go fmt.Fprintln(c, "hello") // want `c is used by a goroutine that is not waited for`
	c.Close()
}

func interruptedLater(c net.Conn) {
	go fmt.Fprintln(c, "hello")
	time.Sleep(time.Second)
	c.Close()
}

func timedOut(work func() int) int {
	c := make(chan int)
	defer close(c)
	go func() {
		c <- work() // want `c is used by a goroutine that is not waited for`
	}()
	select {
	case n := <-c:
		return n
	case <-time.After(time.Second):
		return 0
	}
}

func cancelled(ctx context.Context, work func() error) error {
	c := make(chan error, 1)
	defer close(c)
	go func() {
		c <- work() // want `c is used by a goroutine that is not waited for`
	}()
	select {
	case err := <-c:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

func cancelledThenAwaited(ctx context.Context, work func() error) error {
	c := make(chan error, 1)
	defer close(c)
	go func() { c <- work() }()
	select {
	case err := <-c:
		return err
	case <-ctx.Done():
		return <-c
	}
}

func closedOnlyOnceReceived(work func() int) {
	c := make(chan int, 1)
	go func() { c <- work() }()
	select {
	case <-c:
		close(c)
	case <-time.After(time.Second):
	}
}
