// Package report is the one way by which the checks' findings reach the
// driver. It drops those that the user has asked not to see.
//
// Each check requires [Analyzer] and calls [Report]. The analyzer reads a
// package's directives, and passes them up the import graph in a fact, because
// a fault may first be proved, and reported, in a package far above it.
//
// # Analyzer ignore
//
// ignore: report malformed //aliasvet:ignore directives, and unknown ones
//
// The comment
//
//	//aliasvet:ignore CHECK[,CHECK...] reason
//
// silences findings. After code it covers that line. On a line of its own it
// covers the function, declaration or statement below it; of an if, for, switch,
// select or case, only the head. Above the package clause it covers the file.
// It also silences a finding in an importing package whose fault lies in the
// covered code. The directive may follow another comment on its line, and
// golangci-lint's //nolint:aliasvet silences every check.
//
// A directive that names no such check, or gives no reason, is reported:
//
//	f, err := os.Open(name) //aliasvet:ignore unclose
//
// Corrected:
//
//	f, err := os.Open(name) //aliasvet:ignore unclosed open until the process ends
package report
