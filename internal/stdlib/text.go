package stdlib

func init() {
	// Printing reflects on its operands, only to read them and call their methods.
	behave("fmt", "Sprint Sprintf Sprintln", Formats)
	behave("fmt", "Errorf", FormatsError)
	behave("fmt", "Append Appendf Appendln", FormatsOnto)
	behave("fmt", "Fprint Fprintf Fprintln", FormatsTo)
	cast("fmt", "Errorf", MakesError)
	cast("fmt", "Print Printf Println Sprint Sprintf Sprintln Append Appendf Appendln Fprint Fprintf Fprintln", Prints)

	cast("(*bytes.Buffer)", "Bytes String", Snapshots)
	cast("(*strings.Builder)", "String", Snapshots)

	describe("text/tabwriter", "NewWriter", wraps(buffer, 0))
	for _, recv := range []string{"(*text/template.Template)", "(*html/template.Template)"} {
		describe(recv, "Execute ExecuteTemplate", calls(writes(1)))
	}

	// These keep a private cache behind a lock or an interface.
	behave("(*regexp.Regexp)", "doExecute", Matches)
	behave("regexp", "compile", Compiles)
	behave("(*strings.Replacer)", "Replace", Computes)
}
