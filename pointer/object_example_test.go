package pointer_test

import (
	"fmt"

	"github.com/aliasvet/aliasvet/pointer"
)

func ExampleObject_PointsTo() {
	p := analyzeLabelled(`
type node struct {
	next  *node
	visit func()
}

func greet() {}

func walk(n *node) {}

func main() { walk(&node{next: new(node), visit: greet}) }`)
	for _, o := range p.PointsTo(p.pkg.Func("walk").Params[0]).Objects {
		fmt.Println(o.Type().Type)
		for _, field := range o.Fields() {
			set := field.PointsTo()
			fmt.Println(field.Path(), field.Type().Name, set.Objects, set.Complete)
		}
	}
	for _, name := range []string{"greet", "walk"} {
		fmt.Println(p.PointsTo(p.pkg.Func(name)))
	}
	// Output:
	// main.node
	// .next *main.node [new main.node] true
	// .visit func() [func main.greet] true
	// {[func main.greet] true}
	// {[func main.walk] true}
}

func ExampleResult_WhyEscapes() {
	p := analyzeLabelled(`
type server struct{ Hooks *hooks }
type hooks struct{ OnStop func() }

func register(any) // has no body

func stop(h *hooks, f func()) {}

func main() {
	h := new(hooks)
	register(&server{h})
	stop(h, h.OnStop)
}`)
	show := func(steps []pointer.Step) {
		for _, step := range steps {
			fmt.Printf("line %d: %s\n", step.Position.Line, step.Text)
		}
	}
	params := p.pkg.Func("stop").Params
	escape := p.WhyEscapes(p.PointsTo(params[0]).Objects[0])
	show(escape)
	fmt.Println("and so:")
	show(p.WhyIncomplete(params[1])[len(escape):])
	// Output:
	// line 12: converted to an interface
	// line 12: passed to main.register
	// line 12: escapes in main.register
	// line 12: new main.server escapes by way of *main.server in an interface
	// line 11: new main.hooks escapes by way of .Hooks of new main.server
	// and so:
	// line 11: stored by reflection or code outside the analysis in .OnStop of new main.hooks
	// line 13: loaded from field OnStop
	// line 13: passed to main.stop
}
