package main

// modesHelp is the text of "pointsto help modes".
const modesHelp = `A mode says which fields, calls and objects the analysis tells apart. All are sound.

	default            contexts by receiver or call site, where they pay
	field-sensitive    no contexts (also "insensitive")
	field-based        and one variable for a field of all objects
	field-insensitive  and one variable for all fields of an object

	K-object, K-call   contexts of the last K receivers or call sites, as in 2-object
	KH-object, KH-call and objects with as much context, as in 1H-call
	KHJ-object, ...    and objects with J elements of context, as in 2H1-object
	zcwl               whole call strings, with recursion collapsed

	objsens1           by receiver, for parameters only
	objsens2           by receiver, for parameters and results
	fullobjsens        by receiver, for all variables and the objects made
	objsens            fullobjsens, approximated for common types and outward calls

The last four take options, as in objsens2+depth=2+depth@list.go:14=3:

	+depth=K               allocation sites in the name of an object
	+depth@file.go:line=K  the same for the objects made on one line
	+vars=V                the variables with contexts: receiver, params, results or all
	+sites=N               for objsens, the sites beyond which a type is one context

A mode that is too costly for a program stops at its -budget.
`
