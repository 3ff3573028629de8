package shapes

type Shape interface {
	//aliasvet:pure
	Area() int

	Draw()
}
