package copies

import "maps"

type registry struct{ names map[string]bool }

func (r *registry) snapshot() map[string]bool { return maps.Clone(r.names) }
func (r *registry) shared() map[string]bool   { return r.names }

func (r *registry) forget(name string) {
	delete(r.snapshot(), name) // want `call of delete does nothing: it changes only the new value that r.snapshot returns`
	delete(r.shared(), name)
	kept := r.snapshot()
	delete(kept, name)
	r.names = kept
}
