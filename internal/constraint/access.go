package constraint

// An Access says what a function may do with the address of a field.
type Access uint8

const (
	Read  Access = 1 << iota // load through it
	Write                    // store through it
	Leak                     // pass it on, which allows both
)
