package channels

import (
	"fmt"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/paths"
	"github.com/aliasvet/aliasvet/internal/stdlib"
	"github.com/aliasvet/aliasvet/internal/wire"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"
)

// A Sender is a goroutine of another package that sends on a channel which that
// package was given.
type Sender struct {
	Send, Start paths.Site // unknown for the standard library

	given    string   // the function that is given the channel
	param    int      // as this argument, a receiver first
	endless  bool     // to receive from the channel does not show that it has finished
	stoppers []string // the functions after which it may have
}

// A fact lists the senders of a package.
type fact struct{ senders []Sender }

func (*fact) AFact()                        {}
func (f *fact) String() string              { return fmt.Sprintf("senders(%d)", len(f.senders)) }
func (f *fact) GobEncode() ([]byte, error)  { return wire.Seal(f.code) }
func (f *fact) GobDecode(data []byte) error { return wire.Unseal(data, f.code) }

func (f *fact) code(c *wire.Codec) {
	wire.Slice(c, &f.senders, func(c *wire.Codec, s *Sender) {
		s.Send.Code(c)
		s.Start.Code(c)
		wire.Text(c, &s.given)
		wire.Int(c, &s.param)
		wire.Bools(c, &s.endless)
		wire.Slice(c, &s.stoppers, wire.Text)
	})
}

func (p *program) importSenders(pass *analysis.Pass) {
	for _, pkg := range pass.Pkg.Imports() {
		var f fact
		pass.ImportPackageFact(pkg, &f)
		for _, s := range f.senders {
			p.senders[s.given] = append(p.senders[s.given], s)
			for _, name := range s.stoppers {
				p.stoppers[name] = true
			}
		}
	}
}

// foreignSends returns the sends that call leads to in other packages.
func (p *program) foreignSends(call *ssa.Call) (ops []operation) {
	senders := p.senders[nameOf(call)]
	if roleOf(call) == stdlib.Notifies {
		senders = []Sender{{endless: true, stoppers: []string{notifications}}}
	}
	for _, s := range senders {
		if s.param < len(call.Call.Args) && isChannel(call.Call.Args[s.param]) {
			ops = append(ops, operation{call, call.Call.Args[s.param], call.Pos(), &s})
		}
	}
	return ops
}

// signalsOf returns the places at which a wait can show that s, which sends on channel, has finished.
func (p *program) signalsOf(s *Sender, channel places) (set places) {
	for _, name := range s.stoppers {
		set.Union(p.set(place{name: name}))
	}
	if !s.endless {
		set.Union(channel)
	}
	return set
}

// exportSenders tells importers of the goroutines that send on channels which they supply.
func (p *program) exportSenders(pass *analysis.Pass) {
	api := slices.DeleteFunc(slices.Clone(p.Funcs), func(fn *ssa.Function) bool {
		return fn.Object() == nil || !fn.Object().Exported() || p.inTest(fn)
	})
	params, fields := suppliedChannels(api)
	if len(params) == 0 {
		return
	}
	_, sends := p.operations()
	var f fact
	done := map[*ssa.Parameter]bool{}
	for _, op := range sends {
		if op.sender != nil || p.inTest(op.instr.Parent()) {
			continue
		}
		p.prepare()
		for _, o := range p.occurrences(op) {
			param, _ := o.origin.value.(*ssa.Parameter)
			if len(o.origin.fields) > 0 {
				param = fields[o.origin.fields[0]]
			}
			if params[param] && !done[param] && o.isSpawned() && !p.inTest(o.entry()) && !p.recovers(o) && !p.signalsInPublic(o) {
				done[param] = true
				f.senders = append(f.senders, p.senderOf(o, param, api))
			}
		}
	}
	if len(f.senders) > 0 {
		pass.ExportPackageFact(&f)
	}
}

// suppliedChannels returns the parameters of api that can be sent on, and the
// fields that they are stored in. It leaves out functions that take or return
// another means of waiting.
func suppliedChannels(api []*ssa.Function) (params map[*ssa.Parameter]bool, fields map[*types.Var]*ssa.Parameter) {
	params, fields = map[*ssa.Parameter]bool{}, map[*types.Var]*ssa.Parameter{}
	for _, fn := range api {
		vars := slices.Concat(slices.Collect(fn.Signature.Params().Variables()), slices.Collect(fn.Signature.Results().Variables()))
		vars = slices.DeleteFunc(vars, func(v *types.Var) bool { return !isMeansOfWaiting(v.Type()) })
		for _, param := range fn.Params {
			if ch, ok := param.Type().Underlying().(*types.Chan); !ok || ch.Dir() == types.RecvOnly || len(vars) > 1 {
				continue
			}
			params[param] = true
			for _, user := range *param.Referrers() {
				if store, ok := user.(*ssa.Store); ok {
					if addr, ok := store.Addr.(*ssa.FieldAddr); ok {
						fields[gotypes.Field(addr.X.Type(), addr.Field)] = param
					}
				}
			}
		}
	}
	return params, fields
}

func isMeansOfWaiting(t types.Type) bool {
	switch t.Underlying().(type) {
	case *types.Chan, *types.Signature:
		return true
	}
	return hasMethod(t, "Wait") && !holdsChannel(t, 1)
}

// finalSignals returns the signals that send's goroutine gives once it will send
// no more, or for each piece of work to a group that counts them.
func (p *program) finalSignals(send *occurrence) places {
	all := p.surroundingsOf(send).after[signals]
	final := without(all, without(all, p.groups))
	for _, site := range send.frames[:send.thread()] {
		final.Union(p.frameAt(site).final)
	}
	return final
}

// signalsInPublic reports whether an importer can wait for send without calling anything.
func (p *program) signalsInPublic(send *occurrence) bool {
	for n := range p.finalSignals(send).All() {
		if field := p.places[n].field; field != nil && field.Exported() {
			return true
		}
	}
	return false
}

func (p *program) senderOf(send *occurrence, param *ssa.Parameter, api []*ssa.Function) Sender {
	site := func(pos token.Pos, what string) paths.Site {
		posn := p.Pkg.Prog.Fset.Position(pos)
		return paths.Site{Package: p.Pkg.Pkg.Path(), File: filepath.Base(posn.Filename), Line: posn.Line, What: what}
	}
	name := func(fn *ssa.Function) string { return gotypes.WithoutTypeArgs(fn.String()) }
	s := Sender{
		Send:    site(send.pos, "send"),
		Start:   site(send.start().site.Pos(), "goroutine started"),
		given:   name(param.Parent()),
		param:   slices.Index(param.Parent().Params, param),
		endless: p.isEndless(send),
	}
	final, around := p.finalSignals(send), p.surroundingsOf(send)
	for _, fn := range api {
		e := p.summaries[fn]
		excludes := overlap(around.held, e[locks]) && overlap(around.guards, e[claims])
		lends := slices.ContainsFunc(slices.Collect(fn.Signature.Results().Variables()), func(v *types.Var) bool { return isMeansOfWaiting(v.Type()) })
		if overlap(final, e[awaits]) || excludes || lends {
			s.stoppers = append(s.stoppers, name(fn))
		}
	}
	return s
}
