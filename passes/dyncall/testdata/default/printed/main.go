// The verb decides which methods of an operand are called.
package main

import (
	"fmt"
	"log"
	"os"
)

type named struct{ text func() string }

func (n named) String() string { return n.text() }

type shown struct{ text func() string }

func (s shown) String() string { return s.text() } // want `nil`

type indexed struct{ text func() string }

func (i indexed) String() string { return i.text() } // want `nil`

type extra struct{ text func() string }

func (e extra) String() string { return e.text() } // want `nil`

type formatted struct{ text func() string }

func (f formatted) Format(fmt.State, rune) { f.text() } // want `nil`

func main() {
	fmt.Printf("%T %p %d %#v\n", named{}, &named{}, []named{{}}, named{})
	log.Printf("100%% %*T %s", 8, named{}, shown{})
	fmt.Fprintf(os.Stderr, "%[2]T %[1]T %[1]v\n", indexed{}, named{})
	_ = fmt.Errorf("%T", named{}, extra{})
	_ = fmt.Sprintf("%d", formatted{})
}
