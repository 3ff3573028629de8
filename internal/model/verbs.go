package model

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/aliasvet/aliasvet/internal/symtype"
)

// IsPrintf reports whether a symbol is that of a modeled printer whose last
// parameters are a format and its operands.
func IsPrintf(symbol string) bool {
	symbol = Base(symbol)
	dot := strings.LastIndex(symbol, ".")
	return Has(symbol) && strings.HasSuffix(symbol, "f") &&
		slices.Contains([]string{"fmt", "log", "(*log.Logger)", "(*testing.common)"}, symbol[:dot])
}

// Silent reports for each operand, given by its dynamic type or else by an interface
// type, whether the format is sure to call no method of it or of its parts.
func Silent(format string, operands []*symtype.Type) []bool {
	silent := make([]bool, len(operands))
	for i, verbs := range operandVerbs(format, len(operands)) {
		// An operand without a verb is printed as an extra.
		silent[i] = len(verbs) > 0 && !slices.ContainsFunc(verbs, func(verb string) bool {
			methods := verbMethods(verb)
			return methods != nil && mayPrint(operands[i], methods, make(map[*symtype.Type]bool))
		})
	}
	return silent
}

// verbMethods returns the methods that a verb may call.
func verbMethods(verb string) []symtype.ID {
	switch verb {
	case "T", "p", "*":
		return nil
	case "#v":
		return []symtype.ID{"Format", "GoString"}
	case "v", "s", "q", "x", "X", "w":
		return printMethods
	}
	return []symtype.ID{"Format"}
}

// directive matches what follows a percent sign: flags, width, precision, index and verb.
var directive = regexp.MustCompile(`^([-+# 0]*)(\*|\d{0,6})(?:\.(\*|\d{0,6}))?(?:\[(\d{1,6})\])?([a-zA-Z%])`)

// operandVerbs returns the verbs that a format applies to each of n operands, with
// "*" for a width or precision. It returns nil if it cannot tell.
func operandVerbs(format string, n int) [][]string {
	verbs, next := make([][]string, n), 0
	take := func(verb string) {
		if next < n {
			verbs[next] = append(verbs[next], verb)
			next++
		}
	}
	for {
		_, spec, ok := strings.Cut(format, "%")
		if !ok {
			return verbs
		}
		m := directive.FindStringSubmatch(spec)
		if m == nil {
			return nil
		}
		flags, sizes, index, verb := m[1], m[2:4], m[4], m[5]
		for _, size := range sizes {
			if size == "*" {
				take(size)
			}
		}
		if index != "" {
			i, _ := strconv.Atoi(index)
			if i < 1 || i > n {
				return nil
			}
			next = i - 1
		}
		if verb == "v" && strings.Contains(flags, "#") {
			take("#v")
		} else if verb != "%" {
			take(verb)
		}
		format = spec[len(m[0]):]
	}
}
