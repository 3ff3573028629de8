package stdlib

// These have no body, or one that hides its meaning.
func init() {
	behave("crypto/subtle", "ConstantTimeCompare", ComparesSecrets)
	behave("internal/abi", "NoEscape", Identity)
	behave("internal/abi", "FuncPC*", Computes)
	behave("internal/bytealg", "Compare* Count* Index* abigen_runtime_*", Computes)
	behave("internal/bytealg", "MakeNoZero", Allocates)
	behave("(*internal/godebug.Setting)", "Value IncNonDefault", Caches)
	behave("internal/runtime/sys", "GetCaller*", Computes)
	behave("maps", "Clone", Clones)
	behave("math", "arch*", Computes)
	behave("math/big", "add* sub* mulAdd* lsh* rsh*", Fills)
	behave("runtime", "Caller", Computes)
	behave("runtime", "Callers", FillsSecond)
	behave("runtime", "KeepAlive", KeepsAlive)
	behave("sort", "Slice SliceStable", Sorts)
	behave("unique", "Make", Interns)
}
