package wholefile

func other() { bug() } // want "bug"
