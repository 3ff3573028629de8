// Package forms asks for T or *T in values that come from its importers.
package forms

import (
	"crypto/x509"
	"encoding/xml"
	"errors"
	"io/fs"
	"net"
	"net/url"
	"time"
)

func Untrusted(err error) bool {
	_, ok := err.(*x509.UnknownAuthorityError) // want `never succeeds: package x509 puts only x509.UnknownAuthorityError in interfaces, never \*x509.UnknownAuthorityError`
	return ok
}

func Expired(err error) bool {
	var invalid *x509.CertificateInvalidError
	return errors.As(err, &invalid) // want `search for \*x509.CertificateInvalidError never succeeds`
}

func Mismatched(err error) bool {
	_, ok := errors.AsType[*x509.HostnameError](err) // want `search for \*x509.HostnameError never succeeds`
	return ok
}

func Customary(err error) bool {
	var invalid x509.CertificateInvalidError
	var path *fs.PathError
	return errors.As(err, &invalid) || errors.As(err, &path)
}

func Element(token xml.Token) string {
	switch token := token.(type) {
	case *xml.StartElement: // want `case \*xml.StartElement never matches`
		return token.Name.Local
	case xml.EndElement:
		return token.Name.Local
	}
	return ""
}

func Either(err error) bool {
	var pointer *x509.SystemRootsError
	_, ok := err.(x509.SystemRootsError)
	return ok || errors.As(err, &pointer)
}

// The package itself departs from the custom.
func Escape(s string) error { return new(url.EscapeError(s)) }

func IsEscape(err error) bool {
	_, ok := err.(*url.EscapeError)
	return ok
}

// Anything may be in a blank interface.
func Timeout(option any) time.Duration { return *option.(*time.Duration) }

func Port(conn net.Conn) int {
	var addr any = conn.RemoteAddr()
	return addr.(net.TCPAddr).Port // want `always panics: \*net.TCPAddr implements net.Addr, but net.TCPAddr does not`
}

func Ports(conn net.Conn) (int, int) {
	var addr any = conn.RemoteAddr()
	return conn.LocalAddr().(*net.TCPAddr).Port, addr.(net.TCPAddr).Port // want `always panics`
}

type Busy struct{ Queue int }

func (Busy) Error() string { return "busy" }

var _ error = (*Busy)(nil)

func Submit() error { return Busy{1} }

func IsBusy(err error) bool {
	_, ok := err.(*Busy) // want `package forms puts only Busy in interfaces, never \*Busy`
	return ok
}

type Gone struct{ ID int }

func (e Gone) Error() string { return "gone" }

func (e Gone) As(target any) bool {
	pointer, ok := target.(**Gone)
	if ok {
		*pointer = &e
	}
	return ok
}

func Fetch() error { return Gone{1} }

func IsGone(err error) bool {
	var gone *Gone
	return errors.As(err, &gone)
}
