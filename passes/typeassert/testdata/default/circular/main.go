// The only values that pass these assertions are made after them.
package main

import (
	"bytes"
	"sync"
)

var frames = sync.Pool{New: func() any { return make([]byte, 64) }}

func take() *[]byte {
	return frames.Get().(*[]byte) // want `always panics: frames.Get\(\) holds \[\]byte`
}

func give(frame *[]byte) { frames.Put(frame) }

func send() {
	frame := take()
	defer give(frame)
}

var hits sync.Map

func count(key string) {
	n, _ := hits.LoadOrStore(key, 0)
	hits.Store(key, n.(int64)+1) // want `always panics: n holds int`
}

var buffers = sync.Pool{New: func() any { return bytes.Buffer{} }}

func render() {
	if b, ok := buffers.Get().(*bytes.Buffer); ok { // want `never succeeds`
		defer func() { buffers.Put(b) }()
	}
}

var spare = sync.Pool{New: func() any { return bytes.Buffer{} }}

// A failure makes a value that passes the next time.
func fallback() {
	b, ok := spare.Get().(*bytes.Buffer)
	if !ok {
		b = new(bytes.Buffer)
	}
	spare.Put(b)
}

func tally(words []string) {
	stats := map[string]any{"name": "words"}
	for i := range words {
		if i == 0 {
			stats["n"] = 1
		} else {
			stats["n"] = stats["n"].(int) + 1
		}
	}
}

func main() {
	go send()
	go count("home")
	go render()
	go fallback()
	go tally([]string{"a", "b"})
}
