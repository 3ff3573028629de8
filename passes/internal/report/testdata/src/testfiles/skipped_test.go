package testfiles

func helper() { bug() }
