package stdlib

func init() {
	cast("errors", "Is", ComparesError)
	cast("errors", "As", ExtractsError)
}
