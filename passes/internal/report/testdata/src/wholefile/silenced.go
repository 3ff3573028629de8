//aliasvet:ignore typeassert this file only

package wholefile

func bug() { bug() }
