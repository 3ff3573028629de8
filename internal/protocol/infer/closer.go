package infer

import (
	"go/types"

	"github.com/aliasvet/aliasvet/internal/protocol"
	"golang.org/x/tools/go/ssa"
)

// A closing is what the closers of a type of this package do.
type closing struct {
	releases evidence
	notifies bool // they do more than free memory and close what the object holds
	probes   bool // they may close a plain reader or writer that it holds
	runs     bool // a method starts its work, so a new one is idle
	reopens  bool // a method opens it, or opens it again
}

// methodsOf returns the bodies of the methods that are declared on t.
func (in *inferrer) methodsOf(t *types.Named) (bodies []*ssa.Function) {
	for method := range t.Origin().Methods() {
		if fn := in.Pkg.Prog.FuncValue(method); fn != nil && len(fn.Blocks) > 0 {
			bodies = append(bodies, fn)
		}
	}
	return bodies
}

func (in *inferrer) closingOf(t *types.Named) closing {
	return memo(in.closings, t.Origin(), func() (c closing) {
		for _, method := range closersOf(types.NewPointer(t)) {
			// For a promoted method, this is a wrapper that selects the embedded field.
			fn := in.body(t, method)
			if fn == nil {
				continue
			}
			for p, how := range in.releaseOf(fn.Params[0]).evidence {
				if how != "" {
					c.releases.add(primitive(p), method.Name()+" "+how)
				}
			}
			c.probes = c.probes || in.activityOf(fn)&probes != 0
			c.notifies = c.notifies || in.activityOf(fn)&notifies != 0
		}
		if !protocol.HasMethod(types.NewPointer(t), "Write") {
			c.releases[output] = ""
		}
		for method := range t.Methods() {
			c.runs = c.runs || method.Exported() && isRunnerName(method.Name())
			c.reopens = c.reopens || method.Exported() && isOpenerName(method.Name()) && !resetsOverStream(method)
		}
		return c
	})
}

// body returns the code of a method of t or *t, or nil.
func (in *inferrer) body(t *types.Named, method *types.Func) *ssa.Function {
	prog := in.Pkg.Prog
	fn := prog.FuncValue(method.Origin())
	if recv := namedOf(method.Signature().Recv().Type()); recv == nil || recv.Origin() != t.Origin() {
		fn = prog.MethodValue(prog.MethodSets.MethodSet(types.NewPointer(t)).Lookup(method.Pkg(), method.Name()))
	}
	if fn == nil || len(fn.Blocks) == 0 {
		return nil
	}
	return fn
}

// implementations returns the types of this package that a value of type t may have.
func (in *inferrer) implementations(t *types.Named) (impls []*types.Named) {
	iface, ok := t.Underlying().(*types.Interface)
	if !ok {
		return []*types.Named{t}
	}
	for _, impl := range in.namedTypes() {
		if !types.IsInterface(impl) && impl.TypeParams() == nil && types.Implements(types.NewPointer(impl), iface) {
			impls = append(impls, impl)
		}
	}
	return impls
}

// protocolOf returns the protocol of a resource of type t, which has a closer and
// holds a primitive.
func (in *inferrer) protocolOf(t types.Type, holds primitive) *protocol.Protocol {
	if p := in.knownProtocol(t); p != nil {
		return p
	}
	p := protocol.Protocol{Name: typeName(t), Duty: protocol.Release, Finish: closersOf(t)[0].Name(), Interruptible: true,
		Through: "Read", Virtual: holds == goroutine, Embeds: in.embedded(t) != nil}
	if holds == output {
		p.Duty, p.Through = protocol.Complete, "Write"
	}
	effects := map[string]protocol.Effect{}
	for selection := range in.Pkg.Prog.MethodSets.MethodSet(t).Methods() {
		effects[selection.Obj().Name()] = conventionalEffect(selection.Obj().(*types.Func), &p)
	}
	named := namedOf(t)
	local := named != nil && named.Obj().Pkg() == in.Pkg.Pkg
	if local {
		for _, impl := range in.implementations(named) {
			in.addEffects(effects, impl)
		}
	}
	if effects["Next"]&protocol.EndsIfFalse != 0 && protocol.HasMethod(t, "Err") {
		effects["Err"] = protocol.EndsIfError
	}
	inferred := protocol.Infer(p, effects)
	if local {
		in.types[named.Obj().Name()] = inferred
	}
	return inferred
}
