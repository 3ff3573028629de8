// A function that refuses a nil guards what follows it.
package main

import "errors"

type app struct{ hook func() }

func (a *app) validate() error {
	if a.hook == nil {
		return errors.New("no hook")
	}
	return nil
}

func (a *app) byValidation() {
	if err := a.validate(); err != nil {
		return
	}
	a.hook()
}

func main() { new(app).byValidation() }
