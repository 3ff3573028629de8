package engine

import (
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/solve"
	"golang.org/x/tools/go/ssa"
)

// addStubs lets a call of an unknown func value reach the stubs behind those that reflection makes.
func (b *graphBuilder) addStubs(c *solve.Call, site ssa.CallInstruction) {
	for _, symbol := range []string{"reflect.makeFuncStub", "reflect.methodValueCall"} {
		if fn := b.program.reached(b.Solver, symbol); fn != nil {
			b.addEdge(graphEdge{site.Parent(), site, fn})
		}
	}
	sig := c.Frame.Bind(c.Op.Type).Underlying()
	if b.PointsTo(c.Frame, c.Op.Src).Has(solve.Unknown(constraint.Reflection)) && !slices.Contains(b.reflected[sig], site) {
		b.reflected[sig] = append(b.reflected[sig], site)
		b.reflectedInOrder = append(b.reflectedInOrder, site)
	}
}

// addReflection lets package reflect call the functions and methods that have
// escaped. A stack trace leaves out the stubs, so the call of a func value that
// comes straight from reflection also gets an edge to what is behind them.
func (b *graphBuilder) addReflection() {
	escaped := make(map[*solve.Instance]bool)
	for _, o := range b.EscapedFuncs() {
		escaped[o.Func] = true
	}
	byCall, byValue := b.reflectiveCall("(reflect.Value).call"), b.reflectiveCall("reflect.callMethod")
	for _, f := range b.Frames() {
		isMethod := strings.HasPrefix(f.Func.Name, "(") && !escaped[f.Instance] || model.IsWrapper(f.Func.Name)
		if !f.Rooted() || !isMethod && !escaped[f.Instance] {
			continue
		}
		for _, fn := range b.functions(f) {
			b.addFrom(fn, byCall)
			if sig := b.Lowerer.Converter().Type(fn.Signature); byValue != nil && isMethod && b.CallsUnknown(sig) {
				b.addFrom(fn, byValue)
				b.addFrom(fn, b.reflected[sig]...)
			}
		}
	}
	if made := b.out.Nodes[b.program.reached(b.Solver, "reflect.callReflect")]; made != nil {
		for _, e := range made.Out {
			if KindOf(e) == Reflected {
				b.addFrom(e.Callee.Func, b.reflectedInOrder...)
			}
		}
	}
}

func (b *graphBuilder) addFrom(callee *ssa.Function, sites ...ssa.CallInstruction) {
	for _, site := range sites {
		if site != nil {
			b.addEdge(graphEdge{site.Parent(), site, callee})
		}
	}
}

// reflectiveCall returns the instruction by which a function of package reflect
// leaves for its callee, or nil if that is not reachable.
func (b *graphBuilder) reflectiveCall(symbol string) ssa.CallInstruction {
	if caller := b.program.reached(b.Solver, symbol); caller != nil {
		for call := range callsIn(caller) {
			if callee := call.Common().StaticCallee(); callee != nil && callee.Name() == "call" {
				return call
			}
		}
	}
	return nil
}
