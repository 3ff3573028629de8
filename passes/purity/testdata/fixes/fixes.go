package fixes

import (
	"strings"
	"time"
)

type loan struct {
	due  time.Time
	prev *loan
}

func (l *loan) previous() *loan { return l.prev }

func (l *loan) renew() {
	l.due.Add(time.Hour) // want `does nothing`
}

func clean(s string) string {
	strings.ReplaceAll(s, "\t", " ") // want `does nothing`
	return s
}

var epoch time.Time

// None of these has a fix that is certainly right.
func unsure(s, t string, l *loan, byID map[int]loan, last string) (string, *loan) {
	strings.TrimPrefix(s, t)   // want `does nothing`
	strings.Fields(s)          // want `does nothing`
	strings.ToUpper(last)      // want `does nothing`
	l.previous()               // want `does nothing`
	epoch.Add(time.Hour)       // want `does nothing`
	byID[1].due.Add(time.Hour) // want `does nothing`
	return s, l
}
