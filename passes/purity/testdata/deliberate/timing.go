package deliberate

import (
	"bytes"
	"crypto/subtle"
	"errors"
)

var errDenied = errors.New("denied")

func verify(secret, guess []byte) error {
	if subtle.ConstantTimeCompare(secret, guess) != 1 {
		return errDenied
	}
	return nil
}

// An unknown user takes as long to refuse as a wrong password.
func logIn(secrets map[string][]byte, user string, guess []byte) error {
	secret, ok := secrets[user]
	if !ok {
		verify(make([]byte, 32), guess)
		return errDenied
	}
	verify(secret, guess) // want `call of verify does nothing`
	return nil
}

func matches(secret, guess []byte) bool {
	if secret == nil {
		verify(guess, guess)
		return false
	}
	bytes.Equal(secret, guess) // want `call of bytes.Equal does nothing`
	return false
}
