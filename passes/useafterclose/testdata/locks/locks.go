// Unlocks of a mutex that is not locked.
package locks

import "sync"

type glossary struct {
	mu    sync.RWMutex
	terms map[string]string
	slow  func() bool
}

func (g *glossary) alsoDeferred(word string) string {
	g.mu.Lock()
	defer g.mu.Unlock() // want `^g.mu is unlocked again after it was unlocked \(by Unlock at locks.go:16\)$`
	if h, ok := g.terms[word]; ok {
		g.mu.Unlock()
		return h
	}
	return ""
}

func (g *glossary) wrongKind() {
	g.mu.RLock()
	defer g.mu.Unlock() // want `g.mu is unlocked for writing, but was locked for reading`
}

func (g *glossary) finish() { g.mu.Unlock() }

func (g *glossary) byHelper() {
	g.mu.Lock()
	g.mu.Unlock()
	g.finish() // want `the mutex of g.finish is unlocked again`
}

func (g *glossary) notTakenAgain() {
	g.mu.Lock()
	defer g.mu.Unlock() // want `g.mu is unlocked again`
	g.mu.Unlock()
	if g.slow() {
		return
	}
	g.mu.Lock()
}

// rest is called with the lock held, and returns with it held.
func (g *glossary) rest() {
	g.mu.Unlock()
	g.slow()
	g.mu.Lock()
}

func (g *glossary) rested() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.rest()
}

func (g *glossary) eitherPlace() {
	g.mu.Lock()
	if g.slow() {
		g.mu.Unlock()
	}
	if !g.slow() {
		g.mu.Unlock()
	}
}

func (g *glossary) upgraded() {
	g.mu.RLock()
	g.mu.RUnlock()
	g.mu.Lock()
	g.mu.Unlock()
}

func handOverHand(a, b *glossary) {
	a.mu.Lock()
	b.mu.Lock()
	a.mu.Unlock()
	b.mu.Unlock()
}

// Its caller has two locks for reading.
func releaseReaders(g *glossary, readers sync.Locker) {
	g.mu.RUnlock()
	g.mu.RUnlock()
	readers.Unlock()
	readers.Unlock()
}
