// Only the pointer analysis can tell whether a dynamic call replaces a field.
package main

import "os"

type client struct{ f *os.File }

type observer interface{ notify() }

type counter struct{ n int }

func (c *counter) notify() { c.n++ }

type reopener struct{ c *client }

func (r reopener) notify() { r.c.f = os.Stdout }

func leftAlone(c *client, o observer) {
	c.f.Close()
	o.notify()
	c.f.Sync() // want `c.f is used after it was closed`
}

func replaced(c *client, o observer) {
	c.f.Close()
	o.notify()
	c.f.Sync()
}

func main() {
	leftAlone(&client{os.Stdin}, new(counter))
	c := &client{os.Stdin}
	replaced(c, reopener{c})
}
