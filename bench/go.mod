module github.com/aliasvet/aliasvet/bench

go 1.26.0

require (
	github.com/aliasvet/aliasvet v0.0.0
	golang.org/x/tools v0.53.0
)

require (
	golang.org/x/mod v0.44.0 // indirect
	golang.org/x/sync v0.25.0 // indirect
)

replace github.com/aliasvet/aliasvet => ..
