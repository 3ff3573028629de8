package pen

type Animal interface{ Speak() }

func First[T any](list []T) T { return list[0] }

func Wake(a Animal) { a.Speak() }
