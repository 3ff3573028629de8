// Resources in slices and maps.
package containers

import (
	"os"
	"slices"
)

type hub struct {
	list []chan int
	set  map[chan int]bool
	byID map[string]chan int
}

func (h *hub) join(id string) chan int {
	ch := make(chan int, 1)
	h.list, h.set[ch], h.byID[id] = append(h.list, ch), true, ch
	return ch
}

func (h *hub) sendToList() {
	for _, ch := range h.list {
		ch <- 1
	}
}

func (h *hub) sendToSet() {
	for ch := range h.set {
		ch <- 1
	}
}

func (h *hub) sendToIDs() {
	for _, ch := range h.byID {
		select {
		case ch <- 1:
		default:
		}
	}
}

func newHub() *hub { return &hub{set: map[chan int]bool{}, byID: map[string]chan int{}} }

func staleInList() {
	h := newHub()
	h.join("a")
	close(h.join("b"))
	h.sendToList() // want `h is used after its channel was closed`
}

func staleInSet() {
	h := newHub()
	close(h.join("a"))
	h.join("b")
	h.sendToSet() // want `h is used after its channel was closed`
}

func staleByID() {
	h := newHub()
	h.join("a")
	close(h.byID["a"])
	h.sendToIDs() // want `h is used after its channel was closed`
}

func (h *hub) leave(id string) {
	ch := h.byID[id]
	for i, other := range h.list {
		if other == ch {
			h.list = append(h.list[:i], h.list[i+1:]...)
			break
		}
	}
	delete(h.set, ch)
	delete(h.byID, id)
	close(ch)
}

func removed() {
	h := newHub()
	h.join("a")
	h.join("b")
	h.leave("b")
	h.sendToList()
	h.sendToSet()
	h.sendToIDs()
}

func removedByLibrary() {
	h := newHub()
	ch := h.join("a")
	h.list = slices.DeleteFunc(h.list, func(other chan int) bool { return other == ch })
	close(ch)
	h.sendToList()
}

func closeEach(h *hub) {
	for _, ch := range h.list {
		close(ch)
	}
	for id, ch := range h.byID {
		close(ch)
		delete(h.byID, id)
	}
	h.sendToIDs()
}

func closeThenWrite(files []*os.File) {
	for _, f := range files {
		f.Close()
	}
	for _, f := range files {
		f.Sync() // want `f is used after it was closed`
	}
}

func closeOthers(files []*os.File, keep int) {
	for i, f := range files {
		if i != keep {
			f.Close()
		}
	}
	files[keep].Sync()
}
