package protocol

import (
	"go/types"
	"iter"
	"maps"
	"strings"
)

// Methods lists method names, separated by spaces, by their effect. A method
// that is not listed is legal at any time and has no effect.
type Methods map[Effect]string

var (
	byName = map[string]*Protocol{}
	byType = map[typeName]*Protocol{}
)

// Define makes a protocol known by its name and its types. It may be called
// only while packages are initialized.
func Define(p Protocol, methods Methods) *Protocol {
	p.id, p.methods = p.Name, map[string]Effect{}
	for effect, names := range methods {
		for name := range strings.FieldsSeq(names) {
			p.methods[name] |= effect
		}
	}
	if p.Finish == "" {
		p.Finish = "Close"
	}
	byName[p.Name] = &p
	for name := range strings.FieldsSeq(p.Types) {
		byType[splitType(name)] = &p
	}
	return &p
}

// Defined yields the protocols that [Define] has made.
func Defined() iter.Seq[*Protocol] { return maps.Values(byName) }

// Methods yields the methods that have an effect.
func (p *Protocol) Methods() iter.Seq2[string, Effect] { return maps.All(p.methods) }

// The protocols of values that no library type describes.
var (
	// Channel is the protocol of channels, whose operations it names like methods.
	Channel = Define(Protocol{Name: "channel"}, Methods{Uses: "send close", Closes: "close"})

	// Stream is the protocol of an [io.ReadCloser] or [io.WriteCloser] of unknown type.
	Stream = Define(Protocol{Name: "stream", Duty: Release, Interruptible: true, Virtual: true},
		Methods{Uses: "Read Write", Closes: "Close"})

	// Iterator is the protocol of the stop function from [iter.Pull]. To call it hands it on.
	Iterator = Define(Protocol{Name: "iterator", Duty: Release, Finish: "stop"}, nil)

	// Declared is the protocol of every resource that a user declares.
	Declared = Define(Protocol{Name: "resource", Duty: Release}, nil)
)

// ForType returns the protocol of a named type or a pointer to one, or nil.
func ForType(t types.Type) *Protocol {
	if ptr, ok := types.Unalias(t).(*types.Pointer); ok {
		t = ptr.Elem()
	}
	if named, ok := types.Unalias(t).(*types.Named); ok && named.Obj().Pkg() != nil {
		return byType[typeName{named.Obj().Pkg().Path(), named.Obj().Name()}]
	}
	return nil
}

// ForMethod returns the protocol of the receiver of the named method, or nil.
func ForMethod(name string) (p *Protocol, method string) {
	recv, method, ok := strings.Cut(name, ").")
	if !ok {
		return nil, ""
	}
	return byType[splitType(strings.TrimLeft(recv, "(*"))], method
}

// IsStream reports whether t is an interface for moving data one way until it
// is closed. Closing a two-way stream may end only one of its directions.
func IsStream(t types.Type) bool {
	return types.IsInterface(t) && HasMethod(t, "Close") && HasMethod(t, "Read") != HasMethod(t, "Write")
}

// HasMethod reports whether t has an exported method of that name.
func HasMethod(t types.Type, name string) bool {
	obj, _, _ := types.LookupFieldOrMethod(t, false, nil, name)
	_, ok := obj.(*types.Func)
	return ok
}

// IsWriter reports whether t is an interface that can be written to but not closed.
func IsWriter(t types.Type) bool {
	return types.IsInterface(t) && HasMethod(t, "Write") && !HasMethod(t, "Close")
}

// IsReader reports whether t is an interface that can be read but not closed.
func IsReader(t types.Type) bool {
	return types.IsInterface(t) && HasMethod(t, "Read") && !HasMethod(t, "Close")
}
