package locks

import (
	"errors"
	"sync"

	"example.com/app/locks/vault"
)

type kiln struct {
	mu     sync.Mutex
	broken bool
	jobs   chan int
	busy   func() bool
}

func begun(v *vault.Vault) error {
	if err := v.Begin(); err != nil {
		return err
	}
	defer v.Leave()
	return nil
}

// lockIfWhole leaves it to its caller to unlock when it returns false.
func (k *kiln) lockIfWhole() (broken bool) {
	k.mu.Lock()
	if k.broken {
		k.mu.Unlock()
		return true
	}
	return false
}

func (k *kiln) fire() {
	if !k.lockIfWhole() {
		k.mu.Unlock()
	}
}

func (k *kiln) toGoroutine(run func(func())) {
	k.mu.Lock()
	switch {
	case k.broken:
		k.mu.Unlock()
	case run == nil:
		go func() { defer k.mu.Unlock() }()
	default:
		go run(func() { k.mu.Unlock() })
	}
}

func (k *kiln) toWorker(quit chan bool) {
	k.mu.Lock()
	select {
	case k.jobs <- 1:
	case <-quit:
		k.mu.Unlock()
	}
}

func (k *kiln) worker() {
	for range k.jobs {
		k.mu.Unlock()
	}
}

func (k *kiln) toCaller() (func(), error) {
	k.mu.Lock()
	if k.broken {
		k.mu.Unlock()
		return nil, errors.New("broken")
	}
	return k.mu.Unlock, nil
}

func (k *kiln) askedTwice() {
	if k.busy() {
		k.mu.Lock()
	}
	if k.busy() {
		k.mu.Unlock()
	}
}

func (k *kiln) flagged(slow func()) {
	k.mu.Lock()
	held := true
	defer func() {
		if held {
			k.mu.Unlock()
		}
	}()
	if k.broken {
		return
	}
	k.mu.Unlock()
	held = false
	slow()
}

func all(kilns map[string]*kiln) {
	for _, k := range kilns {
		k.mu.Lock()
	}
	for _, k := range kilns {
		k.mu.Unlock()
	}
}

// It always returns holding the lock, though it lets go while it waits.
func (k *kiln) acquire() error {
	for {
		k.mu.Lock()
		if k.broken {
			return errors.New("broken")
		}
		if !k.busy() {
			return nil
		}
		k.mu.Unlock()
	}
}

func (k *kiln) finish() error {
	if k.jobs == nil {
		return errors.New("finished already")
	}
	k.jobs = nil
	k.mu.Unlock()
	return nil
}

func (k *kiln) finished() error {
	k.mu.Lock()
	return k.finish()
}

type lease struct{ mu *sync.Mutex }

func (l lease) End() { l.mu.Unlock() }

type Desk struct {
	mu    sync.Mutex
	taken bool
}

func (d *Desk) Rent() (lease, error) {
	d.mu.Lock()
	if d.taken {
		d.mu.Unlock()
		return lease{}, errors.New("taken")
	}
	return lease{&d.mu}, nil
}
