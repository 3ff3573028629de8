package lib

type Counter struct {
	N, Limit int
	Peer     *Counter
}

func (c *Counter) Tick()     { c.N++ }
func (c *Counter) TickPeer() { c.Peer.Tick() }

type Ticker interface{ Tick() }

func Each(c *Counter, f func(*Counter)) { f(c) }
func Set[T any](p *T, v T)              { *p = v }
