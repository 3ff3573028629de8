package neighbours

func bug() {}

func afterAnotherComment() {
	bug() //nolint:gosec //aliasvet:ignore typeassert known
	bug() // on purpose //aliasvet:ignore typeassert known
	bug() /* on purpose */ //aliasvet:ignore typeassert known
	bug() // see https://aliasvet:ignore typeassert known // want "bug"

	// bug() //aliasvet:ignore typeassert commented out with its line
	bug() // want "bug"
}

func nolint(ok bool) {
	bug() //nolint:aliasvet
	bug() //nolint:errcheck,aliasvet // known
	bug() // nolint: AliasVet
	bug() //nolint:typeassert
	bug() //nolint:purity // want "bug"
	bug() //nolint:errcheck // want "bug"

	//nolint:aliasvet // as in golangci-lint, the body too
	if ok {
		bug()
	}
	bug() // want "bug"
}
