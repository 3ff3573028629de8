package engine

import (
	"slices"
	"strings"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/model"
	"github.com/aliasvet/aliasvet/internal/solve"
	"golang.org/x/tools/go/ssa"
)

// The func values that reflection makes run in these functions.
const (
	madeStub   = "reflect.makeFuncStub"
	methodStub = "reflect.methodValueCall"
)

// addStub lets a call of a func value that reflection has made reach the stub behind it.
func (b *graphBuilder) addStub(site ssa.CallInstruction, callee *solve.Frame) {
	switch name := callee.Func.Name; {
	case callee.Func.Origin != constraint.Derived:
	case model.IsMadeFunc(name):
		b.addFrom(b.program.reached(b.Solver, madeStub), site)
	case model.IsMethodValue(name):
		b.addFrom(b.program.reached(b.Solver, methodStub), site)
		for _, fn := range b.functions(callee) {
			b.addFrom(fn, b.reflectiveCall("reflect.callMethod"))
		}
	}
}

// addUnknownStubs does the same for a call of an unknown func value.
func (b *graphBuilder) addUnknownStubs(c *solve.Call, site ssa.CallInstruction) {
	b.addFrom(b.program.reached(b.Solver, madeStub), site)
	b.addFrom(b.program.reached(b.Solver, methodStub), site)
	sig := c.Frame.Bind(c.Op.Type).Underlying()
	_, loaded := site.Common().Value.(*ssa.UnOp)
	if !loaded && b.PointsTo(c.Frame, c.Op.Src).Has(solve.Unknown(constraint.Reflection)) && !slices.Contains(b.reflected[sig], site) {
		b.reflected[sig] = append(b.reflected[sig], site)
		b.reflectedInOrder = append(b.reflectedInOrder, site)
	}
}

// addReflection lets package reflect call what its models call, and the functions
// and methods that have escaped. A stack trace leaves out the stubs, so the call of
// an unknown func value that comes straight from reflection also gets an edge to
// what is behind them.
func (b *graphBuilder) addReflection() {
	escaped := make(map[*solve.Instance]bool)
	for _, o := range b.EscapedFuncs() {
		escaped[o.Func] = true
	}
	byCall, byValue := b.reflectiveCall("(reflect.Value).call"), b.reflectiveCall("reflect.callMethod")
	byMade := b.calleeOfMade()
	for _, f := range b.Frames() {
		switch {
		case model.IsReflectiveCall(f.Func.Name):
			for _, fn := range b.functions(f) {
				b.addFrom(fn, byCall)
			}
		case model.IsBridge(f.Func.Name):
			for _, fn := range b.functions(f) {
				b.addFrom(fn, byMade)
				b.addFrom(fn, b.reflectedInOrder...)
			}
		}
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
}

// calleeOfMade returns the instruction that calls the operand of reflect.MakeFunc, or nil.
func (b *graphBuilder) calleeOfMade() ssa.CallInstruction {
	if caller := b.program.reached(b.Solver, "reflect.callReflect"); caller != nil {
		for call := range callsIn(caller) {
			if _, loaded := call.Common().Value.(*ssa.UnOp); loaded && !call.Common().IsInvoke() {
				return call
			}
		}
	}
	return nil
}

func (b *graphBuilder) addFrom(callee *ssa.Function, sites ...ssa.CallInstruction) {
	for _, site := range sites {
		if site != nil && callee != nil {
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
