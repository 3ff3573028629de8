package stdlib

func init() {
	behave("time", "now runtimeNow runtimeNano", Polls)
	behave("time", "runtimeIsBubbled", Computes)
	cast("time", "Sleep", Waits)
	cast("time", "AfterFunc", SetsTimer)
	cast("(*time.Timer)", "Stop", StopsTimer)
}
