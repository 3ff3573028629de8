package typeassert

import (
	"slices"

	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/solve"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// decoderOf returns the package that makes box from a document, or "".
func decoderOf(box *solve.Object) string { return model.Decoder(box.Makers[0].Op) }

func isDecoded(box *solve.Object) bool { return decoderOf(box) != "" }

// misdecoded returns the box that a decoder makes of the values that the attempt
// is meant for, or nil.
func (a *attempt) misdecoded() *solve.Object {
	want := shapeOf(a.want)
	if want == noShape {
		return nil
	}
	var found *solve.Object
	for t, boxes := range a.FailingTypes() {
		// JSON has one type for all numbers. Of the others', the likeliest comes first.
		have := shapeOf(t)
		if t.Kind == symtype.Named || have != want && (have != fraction || want != integer || found != nil) {
			continue
		}
		if i := slices.IndexFunc(boxes, isDecoded); i >= 0 {
			if found = boxes[i]; have == want {
				break
			}
		}
	}
	return found
}

// A shape is what a value looks like in a document.
type shape uint8

const (
	noShape shape = iota
	truth
	integer
	fraction
	text
	list
	table
)

func shapeOf(t *symtype.Type) shape {
	tab := t.Table()
	switch u := t.Deref().Underlying(); {
	case u == tab.Basic("bool"):
		return truth
	case u == tab.Basic("float32"), u == tab.Basic("float64"), t.Pkg == "encoding/json" && t.Name == "Number":
		return fraction
	case isNumber(u):
		return integer
	case u == tab.Basic("string"):
		return text
	case u.Kind == symtype.Slice, u.Kind == symtype.Array:
		if u.Elem() == tab.Basic("uint8") {
			return text
		}
		return list
	case u.Kind == symtype.Map, u.Kind == symtype.Struct:
		if t.Deref().Method("MarshalText") != nil {
			return text
		}
		return table
	}
	return noShape
}
