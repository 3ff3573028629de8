package stdlib

import "github.com/aliasvet/aliasvet/internal/protocol"

var logger = protocol.Define(kind{Name: "logger", Through: "Write",
	Types: "log.Logger log/slog.Logger log/slog.TextHandler log/slog.JSONHandler"}, methods{
	uses: "Output Print Printf Println Fatal Fatalf Fatalln Panic Panicf Panicln " +
		"Info InfoContext Warn WarnContext Error ErrorContext Log LogAttrs Handle Write",
	resets: "SetOutput",
	keeps:  "Writer",
})

// The variables that hold where the default loggers write. Until package slog
// is given a logger of its own, it writes through package log.
const logOutput, slogOutput = "log.output", "log/slog.output"

func init() {
	describe("log", "SetOutput", protocol.Func{Copies: []copyOf{{Global: true, Field: logOutput}}})
	describe("log/slog", "SetDefault", protocol.Func{Copies: []copyOf{{Global: true, Field: logOutput}, {Global: true, Field: slogOutput}}})
	describe("log", "Print Printf Println", calls(call{Arg: protocol.Global, Field: logOutput, Method: "Write"}))
	describe("log/slog", "Info InfoContext Warn WarnContext Error ErrorContext",
		calls(call{Arg: protocol.Global, Field: slogOutput + " " + logOutput, Method: "Write"}))
	for _, owner := range []string{"log", "(*log.Logger)"} {
		cast(owner, "Print Printf Println", Prints)
	}
	for _, owner := range []string{"log/slog", "(*log/slog.Logger)"} {
		cast(owner, "Debug DebugContext Info InfoContext Warn WarnContext Error ErrorContext Log", Prints)
	}

	describe("log", "New", wraps(logger, 0))
	describe("log/slog", "New NewLogLogger NewTextHandler NewJSONHandler", wraps(logger, 0))
	describe("(*log/slog.Logger)", "Handler With WithGroup", wraps(logger, 0))
	describe("(*log/slog.TextHandler)", "WithAttrs WithGroup", wraps(logger, 0))
	describe("(*log/slog.JSONHandler)", "WithAttrs WithGroup", wraps(logger, 0))
}
