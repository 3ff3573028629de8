// Package pointer answers what the values of a Go program may point to.
//
// [Analyze] solves a whole program in SSA form. Any value can be queried
// afterwards, and every answer says whether it is complete. The pointsto pass
// gives an analyzer the same [Result] for one package at a time.
//
// The analysis is inclusion-based and flow-insensitive, and builds the call
// graph as it goes, after Milanova and Ryder, "Annotated Inclusion Constraints
// for Precise Flow Analysis".
//
// # Modes
//
// A mode says which fields, calls and objects are told apart. All are sound.
//
//	default            contexts by receiver or call site, where they pay
//	field-sensitive    no contexts
//	field-based        and one variable for a field of all objects
//	field-insensitive  and one variable for all fields of an object
//	2-object, 2-call   the last two receivers or call sites, or any other number
//	2H-object, 2H-call and objects with as much context; 2H1-call gives them one element
//	zcwl               whole call strings, with recursion collapsed
//	objsens1, objsens2 by receiver, for parameters, or parameters and results
//	fullobjsens        by receiver, for all variables and the objects made
//	objsens            that, approximated for common types and outward calls
//
// The last four take the options +depth=K, +depth@file.go:line=K and
// +vars=receiver|params|results|all, and objsens also +sites=N.
//
// # Unseen code
//
// What goes to assembly, C, package unsafe or a part of package reflect without a
// model escapes, and what comes from there is unknown. An unknown value may be any
// that has escaped. A set that holds one is not complete, and a call of one reaches
// all that fit.
package pointer
