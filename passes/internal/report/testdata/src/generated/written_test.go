package generated

func helper() { bug() } // want "bug"
