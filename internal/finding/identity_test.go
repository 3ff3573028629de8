package finding

import (
	"bytes"
	"strings"
	"testing"
)

const source = `func F() {
	a()
	f, err := os.Open("x // y")
	b()
}`

// TestLine also pins what baselines and fingerprints of version 1 store.
func TestLine(t *testing.T) {
	const wantCode, wantNear, wantPrint = `f, err := os.Open("x // y")`, "a92c71d1", "2487e92bd96658b879569601"
	for name, text := range map[string]string{
		"as it is": source,
		"CRLF":     strings.ReplaceAll(source, "\n", "\r\n"),
		"layout":   strings.NewReplacer("\n", "\n\n", "\t", "    ", " :=", "\t :=").Replace(source),
		"comments": strings.NewReplacer("\n", " // note\n// more\n", ":= ", ":= /* here */ ").Replace(source),
	} {
		line := strings.Count(text[:strings.Index(text, "os.Open")], "\n")
		code, near := describeLine(bytes.Split([]byte(text), []byte("\n")), line)
		if code != wantCode || near != wantNear {
			t.Errorf("%s: got %q near %s, want %q near %s", name, code, near, wantCode, wantNear)
		}
	}
	f := Finding{Identity: Identity{Package: "m", Function: "F", Check: "unclosed", Code: wantCode}}
	if got := Fingerprints([]Finding{f, f}); got[0] != wantPrint+":1" || got[1] != wantPrint+":2" {
		t.Errorf("the fingerprints are %v", got)
	}
}
