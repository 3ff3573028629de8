package typeassert

import (
	"fmt"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
	"github.com/aliasvet/aliasvet/passes/internal/report"
	"github.com/aliasvet/aliasvet/passes/internal/verdict"
)

// reportProved reports what the [rule] has found in some categories.
func (c checker) reportProved(categories ...string) {
	for _, category := range categories {
		for _, f := range verdict.Proved[finding](c.Reporter, category) {
			switch category {
			case catPanics:
				c.Report(f.Fault, "type assertion always panics", c.never(f), c.source(f))
			case catMayFail:
				c.Report(f.Fault, "type assertion may panic", c.doubt(f), c.source(f))
			default:
				c.Report(f.Fault, c.neverSucceeds(f), c.never(f), c.source(f))
			}
		}
	}
}

// source returns the step at which a value that fails is made.
func (c checker) source(f finding) report.Step {
	h := f.miss.held
	if h.typ == nil && len(f.held) > 0 {
		h = f.held[0]
	}
	switch {
	case h.typ == nil:
		return verdict.NilStep(f.origin)
	case h.decoder != "":
		return verdict.Step(h.place, "%s decodes a document", h.decoder)
	}
	return verdict.Step(h.place, "a value of type %s is put in an interface", c.Type(h.typ))
}

func (c checker) neverSucceeds(f finding) string {
	if constraint.Form(f.Op.Index) == constraint.Search {
		return "search for " + c.Type(f.want) + " never succeeds"
	}
	if _, isCase := c.Operand(f.Fault); isCase {
		return fmt.Sprintf("case %s never matches", c.Type(f.want))
	}
	return "type assertion never succeeds"
}

// never says what the operand holds instead.
func (c checker) never(f finding) string {
	value, _ := c.Operand(f.Fault)
	switch {
	case f.miss.kind != noMiss:
		return c.nearMiss(f, value)
	case len(f.held) == 0:
		return c.Nil(f.Fault, f.origin, value)
	case f.want.IsInterface():
		return fmt.Sprintf("%s holds %s, never a type that implements %s", value, c.allHeld(f), c.Type(f.want))
	}
	return fmt.Sprintf("%s holds %s, never %s", value, c.allHeld(f), c.Type(f.want))
}

func (c checker) doubt(f finding) string {
	value, _ := c.Operand(f.Fault)
	switch {
	case len(f.held) > 0 && f.unknown != "":
		return fmt.Sprintf("%s may hold %s, and is otherwise unknown, as %s", value, c.allHeld(f), f.unknown)
	case len(f.held) > 0:
		return fmt.Sprintf("%s may hold %s", value, c.allHeld(f))
	case f.unknown != "":
		return fmt.Sprintf("%s is unknown, as %s", value, f.unknown)
	}
	return value + " may be nil"
}

func (c checker) nearMiss(f finding, value string) string {
	held, want := c.held(f.miss.held), c.Type(f.want)
	switch miss := f.miss; {
	case miss.kind == undecodable:
		return fmt.Sprintf("%s (called at %s) decodes such values as %s, never %s", miss.held.decoder, miss.held.place, c.Type(miss.held.typ), want)
	case miss.kind == methodSet:
		return fmt.Sprintf("%s implements %s, but %s does not", held, c.Type(miss.inner), want)
	case miss.kind == custom:
		return fmt.Sprintf("package %s puts only %s in interfaces, never %s", symtype.Qualifier(f.want.Deref().Pkg, ""), held, want)
	case miss.kind == stray:
		return fmt.Sprintf("only %s is ever put in an interface, never %s", held, want)
	case miss.kind == wrappedError:
		return fmt.Sprintf("%s holds %s, which only wraps any %s; use errors.As", value, held, want)
	case miss.kind == formattedError:
		return fmt.Sprintf("%s holds %s, which keeps only the text of the %s; wrap it with %%w and use errors.As", value, held, c.Type(miss.inner))
	case miss.kind == wrapper && miss.inner == nil:
		return fmt.Sprintf("%s holds %s, which hides any %s inside it", value, held, want)
	case miss.kind == wrapper:
		return fmt.Sprintf("%s holds %s, which hides the %s inside it", value, held, c.Type(miss.inner))
	case f.want.IsInterface():
		return fmt.Sprintf("%s holds %s, but only a pointer to that implements %s", value, held, want)
	}
	return fmt.Sprintf("%s holds %s, never %s", value, held, want)
}

// allHeld lists the dynamic types that fail.
func (c checker) allHeld(f finding) string {
	var items []string
	for _, h := range f.held {
		items = append(items, c.held(h))
	}
	if f.more > 0 {
		items[len(items)-1] = fmt.Sprintf("%d more", f.more+1)
	}
	return verdict.List(items, "or")
}

// held names a dynamic type and where it comes from.
func (c checker) held(h held) string {
	switch {
	case h.decoder != "":
		return fmt.Sprintf("what %s decodes (at %s)", h.decoder, h.place)
	case h.place.IsValid():
		return fmt.Sprintf("%s (stored at %s)", c.Type(h.typ), h.place)
	}
	return c.Type(h.typ)
}
