package infer

import (
	"cmp"
	"strings"

	"github.com/aliasvet/aliasvet/internal/protocol"
)

// Describe says what the named function does to resources, and why, as the rest
// of a sentence. It returns "" for a function that has nothing to do with them.
func (ts Tables) Describe(name string) string {
	var clauses []string
	if p := ts.Receiver(name); p != nil {
		clauses = append(clauses, describeEffect(p.Effect(name[strings.LastIndexByte(name, '.')+1:]))+" its "+p.Name)
	}
	for _, r := range ts.entry(name).results {
		switch o := r.opening; {
		case o != nil && o.Free:
			clauses = append(clauses, "opens "+article(o.Protocol.Name)+" that ends with its receiver")
		case o != nil:
			clauses = append(clauses, "opens "+article(o.Protocol.Name)+" that needs "+o.Protocol.Finish+": "+o.Why)
		case r.whyNot() != "":
			clauses = append(clauses, "leaves nothing to close: "+r.whyNot())
		}
	}
	return strings.Join(clauses, ", and ")
}

func describeEffect(e protocol.Effect) string {
	switch {
	case e&protocol.Closes != 0:
		return "closes"
	case e&protocol.Resets != 0:
		return "reopens"
	case e&protocol.Flushes != 0:
		return "flushes"
	case e&(protocol.EndsIfFalse|protocol.EndsIfError) != 0:
		return "closes, if it fails,"
	case e&protocol.Keeps != 0:
		return "may close or hand on"
	case e&protocol.Uses != 0:
		return "fails after the close of"
	}
	return "is legal in any state of"
}

// whyNot says why a result that can be closed need not be, or returns "".
func (o origin) whyNot() string {
	switch {
	case o.is != 0:
		return "it returns its argument"
	case o.shared != "":
		return o.shared
	case !o.made:
		return ""
	case o.releases != evidence{}:
		return cmp.Or(o.releases[:]...) + ", but nothing is acquired for that"
	case !o.notifies:
		return "closing its result frees only memory"
	}
	return "neither its code nor its documentation shows a duty"
}

// article returns noun with "a" or "an" before it.
func article(noun string) string {
	if strings.ContainsAny(noun[:1], "aeiou") {
		return "an " + noun
	}
	return "a " + noun
}
