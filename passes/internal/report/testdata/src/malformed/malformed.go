package malformed

//aliasvet:ignore unclose misspelt // want `names unknown check "unclose": the checks are dyncall, `
func misspeltCheck() {}

// aliasvet:ignore unclosed spaced // want `no effect`
func spaced() {}

//aliasvet:pure
func wellFormed() {
	println() //aliasvet:ignore purity for debugging
}

func dangling() {
	//aliasvet:ignore unclosed nothing follows // want `covers no code`
}

//aliasvet:ignore unclosed nothing follows // want `covers no code`
