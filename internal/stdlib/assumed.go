package stdlib

import (
	"iter"
	"maps"
	"strings"
)

// assumed holds effects that inference finds by itself wherever the library is
// analyzed. An entry may overstate what a function does, but never understate
// it, and a test in package effect holds each against inference.
var assumed = map[string]Effect{}

// assume gives e to each of names, which share a package or a receiver.
func assume(owner, names string, e Effect) {
	for name := range strings.FieldsSeq(names) {
		assumed[owner+"."+name] = e
	}
}

// AssumedEffect is like [EffectOf] for a function whose package the driver has
// not analyzed.
func AssumedEffect(name string) Effect {
	if e := assumed[name]; e != 0 {
		return e
	}
	return effects[name]
}

// AssumedEffects yields what [AssumedEffect] knows beyond [EffectOf].
func AssumedEffects() iter.Seq2[string, Effect] { return maps.All(assumed) }

func init() {
	const searches = `Compare Contains ContainsAny ContainsRune Count EqualFold HasPrefix HasSuffix
		Index IndexAny IndexByte IndexRune LastIndex LastIndexAny LastIndexByte `
	const edits = `Cut CutPrefix CutSuffix Join Repeat Replace ReplaceAll ToLower ToTitle ToUpper ToValidUTF8
		Trim TrimLeft TrimPrefix TrimRight TrimSpace TrimSuffix `
	const splits = "Fields Split SplitAfter SplitAfterN SplitN "
	assume("strings", searches+edits+"Clone", Derives)
	assume("strings", splits, Builds)
	assume("(*strings.Builder)", "Len String", Derives)
	assume("(*strings.Builder)", "Grow Reset WriteByte WriteRune WriteString", Accumulates)
	assume("bytes", searches+edits+splits+"Clone Equal", Derives)

	assume("strconv", `Atoi FormatBool FormatFloat FormatInt FormatUint Itoa ParseBool ParseFloat ParseInt ParseUint
		Quote QuoteRune QuoteToASCII Unquote`, Derives)
	assume("unicode", "IsControl IsDigit IsLetter IsLower IsNumber IsPrint IsPunct IsSpace IsUpper ToLower ToTitle ToUpper", Derives)
	assume("unicode/utf8", "DecodeRune DecodeRuneInString RuneCount RuneCountInString RuneLen Valid ValidString", Derives)
	assume("path", "Base Clean Dir Ext IsAbs Join Split", Derives)
	assume("path/filepath", "Base Clean Dir Ext FromSlash IsAbs Join Split ToSlash", Derives)
	assume("errors", "New", Builds)

	assume("slices", "BinarySearch Clone Compare Concat Contains Equal Index IsSorted Max Min", Derives)
	assume("slices", "Compact Delete", Shrinks)

	assume("(time.Duration)", "Abs Hours Milliseconds Minutes Round Seconds String Truncate", Derives)
	assume("(time.Time)", "Add After Before Compare Equal In IsZero Local Round Sub Truncate UTC Unix UnixMicro UnixMilli UnixNano", Derives)
	assume("(time.Time)", "AddDate Clock Date Day Format Hour Minute Month Second String Weekday Year YearDay", Localizes)
	assume("time", "ParseDuration Unix UnixMicro UnixMilli", Derives)
	assume("time", "Date", Localizes)

	assume("net/url", "PathEscape PathUnescape QueryEscape QueryUnescape", Derives)
	assume("(*net/url.URL)", "EscapedPath Hostname IsAbs JoinPath Port RequestURI ResolveReference String", Derives)
	assume("(*net/url.URL)", "Query", Parses)
	assume("(net/url.Values)", "Encode Get Has", Derives)
	assume("(net/url.Values)", "Add Del Set", Updates)
}
