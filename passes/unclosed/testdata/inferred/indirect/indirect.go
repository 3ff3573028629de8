package indirect

import "example.com/app/inferred/relay"

func relayed() {
	relay.DB.Begin() // want `the store.Tx from relay.DB.Begin is .* committed or rolled back`
}
