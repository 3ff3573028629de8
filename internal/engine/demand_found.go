package engine

import (
	"fmt"
	"go/token"
	"go/types"

	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/demand"
	"golang.org/x/tools/go/ssa"
)

// A Found describes a location in the answer to a query. Each has one.
type Found struct {
	Maker    ssa.Value // or nil
	Position token.Position
	Path     string
	Text     string
	TypeName string
	Type     types.Type // or nil
}

// Found returns the descriptions of locs.
func (d *Demand) Found(locs []demand.Loc) (found []*Found) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.found == nil {
		d.found = make(map[demand.Loc]*Found)
	}
	for _, l := range locs {
		if d.found[l] == nil {
			d.found[l] = d.describe(l)
		}
		found = append(found, d.found[l])
	}
	return found
}

func (d *Demand) describe(l demand.Loc) *Found {
	o := l.Object
	f := &Found{Maker: d.maker(o)}
	f.Position, f.Text = d.position(o, f.Maker), objectText(o, f.Maker)
	t := o.Type
	if o.Kind != constraint.Closure {
		t = declared(t.Layout()[l.Slot].Type)
	}
	f.TypeName, f.Type = t.String(), t.Source()
	if l.Slot != 0 {
		f.Path = slotPath(o.Type.Layout(), l.Slot)
		f.Text = f.Path + " of " + f.Text
	}
	return f
}

// maker returns the value that makes o, or nil.
func (d *Demand) maker(o *demand.Object) ssa.Value {
	switch {
	case o.Kind == constraint.Global:
		if g := d.lowerer.LookupGlobal(o.Name); g != nil {
			return g
		}
	case o.Kind == constraint.Closure && len(o.Maker.Op.Args) == 0:
		if fn := d.function(o.Func); fn != nil {
			return fn
		}
	default:
		v, _ := instructionOf(d.lowerer, o.Maker.Func.Body(), o.Maker.Op).(ssa.Value)
		return v
	}
	return nil
}

// position returns where o is made. For what a model makes, that is the function that it models.
func (d *Demand) position(o *demand.Object, maker ssa.Value) token.Position {
	switch op := o.Maker.Op; {
	case op == nil && maker != nil:
		return d.fset.Position(maker.Pos())
	case op == nil:
	case op.Place != nil:
		return token.Position{Filename: op.Place.File, Line: op.Place.Line}
	case op.Pos.IsValid():
		return d.fset.Position(op.Pos)
	case o.Maker.Func.Body().Origin == constraint.Modeled && d.function(o.Maker.Func) != nil:
		return d.fset.Position(d.function(o.Maker.Func).Pos())
	}
	return token.Position{}
}

// objectText names an object as [Solution.Describe] does.
func objectText(o *demand.Object, maker ssa.Value) string {
	switch name := variableName(maker); {
	case o.Kind == constraint.Closure:
		return "func " + funcText(o.Func, maker)
	case o.Kind == constraint.Global:
		return "variable " + o.Name
	case o.Kind == constraint.Box:
		return fmt.Sprintf("%s in an interface", o.Type)
	case name != "":
		return "variable " + name
	case maker != nil:
		if _, isPointer := maker.Type().Underlying().(*types.Pointer); !isPointer {
			return fmt.Sprintf("new %s", maker.Type())
		}
	}
	return fmt.Sprintf("new %s", o.Type)
}

func funcText(fn *demand.Func, maker ssa.Value) string {
	switch maker := maker.(type) {
	case *ssa.MakeClosure:
		return maker.Fn.String()
	case *ssa.Function:
		return maker.String()
	}
	return fn.Name
}

// Copies is like [Solution.Copies], for the functions that the index has reached.
func (d *Demand) Copies(fn *ssa.Function) (copies []*ssa.Function) {
	d.run(func() {
		seen := make(map[*ssa.Function]bool)
		for _, in := range d.index.Funcs() {
			other := d.function(in)
			if other != nil && !seen[other] && (other == fn || fn.Syntax() != nil && other.Syntax() == fn.Syntax()) {
				if _, funcs := d.instances(other); len(funcs) > 0 {
					seen[other], copies = true, append(copies, other)
				}
			}
		}
	})
	return copies
}
