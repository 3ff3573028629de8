// A callback that is registered twice, once for show, is not known to be called.
package main

import "flag"

type settings struct{ print func(string) }

func define(s *settings) *flag.FlagSet {
	flags := flag.NewFlagSet("", flag.ExitOnError)
	flags.Func("say", "", func(text string) error {
		s.print(text)
		return nil
	})
	return flags
}

func main() {
	define(&settings{}).PrintDefaults()
	define(&settings{print: func(string) {}}).Parse(nil)
}
