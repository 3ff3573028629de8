// Package steps has sites that only its importer can judge.
package steps

type Step = func()

func Run(steps ...Step) {
	for _, step := range steps {
		step()
	}
}

func RunSome(steps ...Step) {
	for _, step := range steps {
		if step != nil {
			step()
		}
	}
}

func When(wanted bool) Step {
	if !wanted {
		return nil
	}
	return func() {}
}
