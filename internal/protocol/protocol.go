// Package protocol says what functions do to resources: which open one, which
// need it open and which close it. It is the vocabulary of three sources: package
// stdlib writes protocols down, package infer derives them from code, and users
// declare theirs with directives or a flag.
//
// Functions are named as [types.Func.FullName] names them, without type
// parameters. Arguments are numbered from zero, a receiver first.
package protocol

import (
	"go/types"
	"strings"

	"github.com/aliasvet/aliasvet/internal/gotypes"
)

// An Effect is a set of things that a method does to its receiver.
type Effect int32

const (
	Uses        Effect = 1 << iota // fails if the receiver is closed
	Closes                         // closes it
	Keeps                          // takes over the duty to close it
	Flushes                        // leaves nothing buffered
	Resets                         // opens it anew, over the first argument
	EndsIfFalse                    // has released it if the result is false
	EndsIfError                    // has released it if the result is an error
)

// Pseudo-methods stand for effects that no method of the resource names.
const (
	Use   = "#use"
	Close = "#close"
	Keep  = "#keep"

	// Share is what flushing a buffer does to the writer beneath. If that is a
	// bufio.Writer too, bufio.NewWriter has returned it, so both are flushed.
	Share = "#share"
)

// A Duty is what the opener of a resource owes.
type Duty uint8

const (
	None     Duty = iota
	Release       // close it on every path, or the system holds on to something
	Complete      // close or flush it once written to, unless the work failed
)

// A Protocol is the life cycle of one kind of resource.
type Protocol struct {
	Name string // what messages call the resource
	Duty Duty

	// Finish is the method that meets the duty.
	Finish string

	// Through is the method that using a wrapper calls on what it wraps.
	Through string

	// Interruptible reports whether closing the resource is the usual way to
	// stop a goroutine that is blocked on it.
	Interruptible bool

	// EndsWithContext reports whether cancelling the context that the resource
	// was opened with releases it.
	EndsWithContext bool

	// NeedsContext reports whether that makes it fail without releasing it.
	NeedsContext bool

	// Embeds reports whether the type gets its closer from a resource that it embeds.
	Embeds bool

	// Single reports whether the process has one such resource at a time.
	Single bool

	// Virtual reports whether the resource may be a stand-in that holds nothing,
	// as it often is in a test.
	Virtual bool

	// Types lists the types that have the protocol, such as "os.File".
	Types string

	id      string
	methods map[string]Effect
}

// Effect returns what a method or pseudo-method does. A nil protocol is that of
// an interface value, which may turn out to hold any resource.
func (p *Protocol) Effect(method string) Effect {
	switch method {
	case Use:
		return Uses
	case Close:
		return Closes
	case Keep:
		return Keeps
	case Share:
		if p.IsBuffer() {
			return Uses | Flushes
		}
	}
	if p != nil {
		return p.methods[method]
	}
	switch method {
	case "Close", "CloseWithError", "Commit", "Rollback":
		return Uses | Closes
	}
	return Uses
}

// IsBuffer reports whether the resource is a buffered writer.
func (p *Protocol) IsBuffer() bool { return p != nil && p.Finish == "Flush" }

// IsTransaction reports whether the resource is work that is lost unless committed.
func (p *Protocol) IsTransaction() bool { return p != nil && p.methods["Commit"]&Closes != 0 }

// Reusable reports whether a closed resource can be opened again.
func (p *Protocol) Reusable() bool { return p != nil && p.methods["Reset"]&Resets != 0 }

// FuncName returns the name by which protocols know fn.
func FuncName(fn *types.Func) string { return gotypes.WithoutTypeArgs(fn.Origin().FullName()) }

// IsTransfer reports whether a method by convention only moves or shows data:
// it neither closes nor keeps its receiver and arguments.
func IsTransfer(method string) bool {
	switch method {
	case "Read", "ReadAt", "ReadByte", "ReadRune", "ReadFrom", "UnreadByte", "UnreadRune", "Seek",
		"Write", "WriteAt", "WriteByte", "WriteRune", "WriteString", "WriteTo",
		"Error", "String", "Len", "Name", "Stat", Share:
		return true
	}
	return false
}

type typeName struct{ pkg, name string }

func splitType(s string) typeName {
	dot := strings.LastIndexByte(s, '.')
	return typeName{s[:max(dot, 0)], s[dot+1:]}
}
