package symtype

import (
	"fmt"
	"go/types"
	"path"
	"strings"
)

// String returns t as Go source, with full package paths.
func (t *Type) String() string { return t.Format(func(pkg string) string { return pkg }) }

// Relative returns t as the package from would write it.
func (t *Type) Relative(from string) string {
	return t.Format(func(pkg string) string { return Qualifier(pkg, from) })
}

// Qualifier returns the name by which the package from usually refers to pkg.
func Qualifier(pkg, from string) string {
	if pkg == from {
		return ""
	}
	dir, name := path.Split(pkg)
	if dir != "" && len(name) > 1 && strings.TrimRight(name, "0123456789") == "v" {
		return path.Base(dir) // a major version is not the package's name
	}
	return name
}

// maxParts bounds the types that are written for one. Its text can double with each instantiation.
const maxParts = 500

// Format returns t as Go source, naming packages as qualify says. The last parts
// of a very large type are written as "…".
func (t *Type) Format(qualify func(pkg string) string) string {
	return t.format(qualify, new(maxParts))
}

func (t *Type) format(qualify func(pkg string) string, parts *int) string {
	if *parts--; *parts < 0 {
		return "…"
	}
	elems := make([]string, len(t.Elems))
	for i, elem := range t.Elems {
		elems[i] = elem.format(qualify, parts)
	}
	switch t.Kind {
	case Pointer:
		return "*" + elems[0]
	case Slice:
		if elems[0] == "uint8" {
			return "[]byte"
		}
		return "[]" + elems[0]
	case Array:
		return fmt.Sprintf("[%d]%s", t.N, elems[0])
	case Chan:
		return map[types.ChanDir]string{types.SendRecv: "chan ", types.SendOnly: "chan<- ", types.RecvOnly: "<-chan "}[types.ChanDir(t.N)] + elems[0]
	case Map:
		return "map[" + elems[0] + "]" + elems[1]
	case Struct, Interface:
		return t.formatMembers(elems)
	case Func:
		return t.formatFunc(elems)
	case Param:
		return fmt.Sprintf("T%d", t.N+1)
	}
	name, _, _ := strings.Cut(t.Name, localMark)
	if t.Pkg != "" && qualify(t.Pkg) != "" {
		name = qualify(t.Pkg) + "." + name
	}
	if len(elems) > 0 {
		name += "[" + strings.Join(elems, ", ") + "]"
	}
	return name
}

func (t *Type) formatMembers(elems []string) string {
	for i, m := range t.Members {
		if t.Kind == Interface {
			elems[i] = m.ID.Name() + strings.TrimPrefix(elems[i], "func")
		} else if !m.Embedded {
			elems[i] = m.ID.Name() + " " + elems[i]
		}
	}
	body := "{" + strings.Join(elems, "; ") + "}"
	switch {
	case t.Kind == Struct:
		return "struct" + body
	case len(elems) == 0:
		return "any"
	}
	return "interface" + body
}

func (t *Type) formatFunc(elems []string) string {
	params, results := elems[:t.N], elems[t.N:]
	if t.Name != "" && len(params) > 0 {
		params[t.N-1] = "..." + strings.TrimPrefix(params[t.N-1], "[]")
	}
	text := "func(" + strings.Join(params, ", ") + ")"
	switch len(results) {
	case 0:
		return text
	case 1:
		return text + " " + results[0]
	}
	return text + " (" + strings.Join(results, ", ") + ")"
}
