package user

import "example.com/shown"

func use() {
	defer shown.NewWorker().Stop() // want `NewWorker opens a shown.Worker` `Stop closes its shown.Worker`
	defer shown.NewWorker().Stop()
}
