package infer

import "testing"

func TestDemands(t *testing.T) {
	for _, test := range []struct {
		sentence, verb string
		want           bool
	}{
		{"The returned Rows must be closed before the connection can be used again", "close", true},
		{"Any Span that is created MUST also be ended", "end", true},
		{"It is the caller's responsibility to call Close on it", "close", true},
		{"The caller is responsible for stopping it", "stop", true},
		{"Release should always be called", "release", true},
		{"Don't forget to call Discard", "discard", true},
		{"The caller must either commit or rollback", "rollback", true},
		{"It should not be closed", "close", false},
		{"There is no need to call Close", "close", false},
		{"Flush must be called before Close", "close", false},
		{"It should be read until it is closed", "close", false},
		{"Close only needs to be called for streams", "close", false},
		{"The name must end in a dot", "end", false},
		{"The caller must", "close", false},
	} {
		if got := demands(wordsOf(test.sentence), test.verb); got != test.want {
			t.Errorf("%q demands %s: got %t", test.sentence, test.verb, got)
		}
	}
}
