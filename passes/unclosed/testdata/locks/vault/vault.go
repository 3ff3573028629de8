// A lock behind helpers, for another package to use.
package vault

import (
	"errors"
	"sync"
)

type Vault struct {
	mu     sync.Mutex
	Sealed bool
}

func (v *Vault) Enter() { v.mu.Lock() }
func (v *Vault) Leave() { v.mu.Unlock() }

// Begin returns with the lock held unless it fails.
func (v *Vault) Begin() error {
	v.mu.Lock()
	if v.Sealed {
		v.mu.Unlock()
		return errors.New("sealed")
	}
	return nil
}
