package results

import (
	"log/slog"
	"os"
	"regexp"
	"time"
)

// These reach a library's cache, which is no reason to call them.

func stamped(name string, t time.Time) string { return name + t.Format("2006") }

func without(text, pattern string) string {
	re, err := regexp.Compile(pattern)
	if err != nil {
		return text
	}
	return re.ReplaceAllString(text, "")
}

func throughCaches(name string, t time.Time, logger *slog.Logger) {
	stamped(name, t)          // want `does nothing`
	without(name, "a+")       // want `does nothing`
	os.ExpandEnv(name)        // want `does nothing`
	logger.With("name", name) // want `does nothing`
	regexp.MustCompile(name)
}

func warmUp(variable string) {
	time.Local.String()
	time.Now().Zone()
	os.Getenv(variable) // makes go test's cache depend on it
}
