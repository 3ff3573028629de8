package main

import "go/types"

// The last result of the lookup says nothing of its success.
func TypeOfMember(t types.Type, name string) (types.Type, bool) {
	obj, _, indirect := types.LookupFieldOrMethod(t, true, nil, name)
	return obj.Type(), indirect
}
