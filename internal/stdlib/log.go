package stdlib

import "github.com/aliasvet/aliasvet/internal/protocol"

var logger = protocol.Define(kind{Name: "logger", Through: "Write",
	Types: "log.Logger log/slog.Logger log/slog.TextHandler log/slog.JSONHandler"}, methods{
	uses: "Output Print Printf Println Fatal Fatalf Fatalln Panic Panicf Panicln " +
		"Info InfoContext Warn WarnContext Error ErrorContext Log LogAttrs Handle Write",
	resets: "SetOutput",
	keeps:  "Writer",
})

func init() {
	describe("log", "New", wraps(logger, 0))
	describe("log/slog", "New NewLogLogger NewTextHandler NewJSONHandler", wraps(logger, 0))
	describe("(*log/slog.Logger)", "Handler With WithGroup", wraps(logger, 0))
	describe("(*log/slog.TextHandler)", "WithAttrs WithGroup", wraps(logger, 0))
	describe("(*log/slog.JSONHandler)", "WithAttrs WithGroup", wraps(logger, 0))
}
