// Package store does not import shapes, and so cannot know of its promise.
package store

var reads int

func Get(key string) int { return count() + len(key) }

func count() int {
	reads++
	return reads
}

type Plot struct{ measured bool }

func (p *Plot) Area() int { p.measured = true; return 1 }
func (p *Plot) Draw()     {}
