package generated

func written() { bug() } // want "bug"
