package constraint

import "github.com/aliasvet/aliasvet/internal/symtype"

// A Block is a basic block. With two successors, the first is taken when Test holds.
type Block struct {
	Succs []int32
	Test  Test
	Fails bool // it ends in a panic, returns an error or ends the program
}

// A Test is a branch condition, reduced to what points-to sets can tell of it.
type Test struct {
	Kind TestKind
	Var  Var
	Name string
	Type *symtype.Type
}

// A TestKind classifies a condition.
type TestKind uint8

const (
	Data     TestKind = iota // a test of ordinary data, which may go either way
	Examines                 // like Data, but a guard of an assertion on the error in Var
	Loop                     // another iteration follows; never if Var is set and only nil
	Present                  // like Data, but false if Var is only nil
	Failed                   // the error in Var is not nil
	Guard                    // a test of a tag or flag that the analysis does not follow
	Always                   // a constant
	NotNil                   // Var is not nil; Type is its type
	Equals                   // the flag Var is the constant Name, or zero if Name is ""
	HasType                  // the assertion Var.(Type) succeeds
	IsType                   // like HasType, but only the type is of interest, which makes it a tag
	NumTestKinds
)
