package app

import (
	"context"
	"io"
	"os"

	"example.com/app/inferred/store"
)

func descriptor() error {
	pin, err := store.Claim("a") // want `pin is not closed before the return at app.go:17`
	if err != nil {
		return err
	}
	if err := pin.Set(); err != nil {
		return err
	}
	return pin.Close()
}

func keptByItsMaker(b *store.Board) error {
	pin, err := b.Pin("a")
	if err != nil {
		return err
	}
	return pin.Set()
}

func goroutine() {
	j := store.NewJanitor() // want `j is .* stopped`
	j.Sweep()
}

func stop(j *store.Janitor) { j.Stop() }

func stoppedInOtherWays(ctx context.Context) *store.Janitor {
	stop(store.NewJanitor())
	var s interface{ Stop() } = store.NewJanitor()
	defer s.Stop()
	store.NewJanitorUntil(ctx).Sweep()
	store.Shared().Sweep()
	return store.NewJanitor()
}

func put(tx *store.Tx) error { return tx.Put() }

func lock(db *store.DB) error {
	tx, err := db.Begin() // want `tx is not committed or rolled back before the return at app.go:54`
	if err != nil {
		return err
	}
	if err := put(tx); err != nil {
		return err
	}
	return tx.Commit()
}

type beginner interface{ Begin() (*store.Tx, error) }

func standIn(db beginner) {
	db.Begin() // want `the store.Tx from db.Begin is .* committed or rolled back`
}

func output(w io.Writer) {
	store.NewPadder(w)
	p := store.NewPadder(w) // want `p is .* closed`
	p.Write([]byte("a"))
}

func noDuty(f *os.File, t store.Tracer) {
	store.NewSketch()
	store.NewLog(f)
	t.Current()
}

func documented(s store.Server, t store.Tracer) {
	store.Rent(s) // want `the store.Lease from store.Rent is .* released`
	t.Start()     // want `the store.Span from t.Start is .* ended`
}

func customary(s store.Server, early bool) {
	for c := store.Seek(s); c.Next(); {
	}
	c := store.Seek(s) // want `c is not closed before the return at app.go:88`
	for c.Next() {
		if early {
			return
		}
	}
}

func handedOut() (*store.Janitor, store.Crew) {
	return store.NewJanitor().Named("a"), store.NewJanitor().Crew()
}
