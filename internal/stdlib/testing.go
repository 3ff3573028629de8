package stdlib

func init() {
	for _, recv := range []string{"(*testing.common)", "(testing.TB)"} {
		cast(recv, "Error Errorf Fail", FailsTest)
		cast(recv, "Helper", Inert)
		cast(recv, "Log Logf", Prints)
	}
}
