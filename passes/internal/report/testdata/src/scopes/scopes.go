package scopes

func bug(...bool) bool { return true }

func onTheLine() {
	bug() //aliasvet:ignore typeassert this line only
	bug() // want "bug"
}

func aboveAStatement() {
	//aliasvet:ignore typeassert all lines of the statement
	// More comment may come between.
	bug(
		bug(),
	)
	bug() // want "bug"
}

func aboveABlock() {
	//aliasvet:ignore typeassert the head only
	if bug() &&
		bug() {
		bug() // want "bug"
	}
	switch {
	//aliasvet:ignore typeassert the head only
	case bug():
		bug() // want "bug"
	}
}

func insideAStatement() {
	bug( // want "bug"
		//aliasvet:ignore typeassert this argument
		bug(),
		bug(), // want "bug"
	)
}

func afterAClosingBracket() {
	func() {
	}() //aliasvet:ignore typeassert not the next line
	bug() // want "bug"
}

// wholeFunction has a doc comment.
//
//aliasvet:ignore typeassert literals too
func wholeFunction() {
	if bug() {
		go func() { bug() }()
	}
}

//aliasvet:ignore typeassert the declaration
var (
	a = bug()
	b = bug()
)

//aliasvet:ignore dyncall another check
func otherCheck() {
	bug() // want "bug"
	bug() //aliasvet:ignore purity,typeassert one of several
}

func renumbered() {
//line grammar.y:7
	bug() //aliasvet:ignore typeassert this line only
//line grammar.y:7
	bug() // want "bug"
}
