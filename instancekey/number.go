package instancekey

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"
)

// A number is a class of values that are equal.
type number struct {
	analysis *Analysis
	value    ssa.Value // the first of them
	path               // if they are constants or computed addresses
}

// A path says how an address is computed, or what a constant is.
type path struct {
	base, index *number // &base[index], or &base.field if index is nil
	field       int
	constant    string
}

func (a *Analysis) number(v ssa.Value) *number {
	if fn := v.Parent(); fn != nil && !a.numbered[fn] {
		a.numbered[fn] = true
		// In this order a value comes before its uses, other than φ-nodes.
		for _, b := range reversePostorder(fn) {
			for _, instr := range b.Instrs {
				if v, ok := instr.(ssa.Value); ok {
					a.number(v)
				}
			}
		}
	}
	n := a.numbers[v]
	if n == nil {
		if n = a.equivalent(v); n == nil {
			n = &number{analysis: a, value: v}
		}
		a.numbers[v] = n
	}
	return n
}

// equivalent returns the number that v shares with other values, or nil.
func (a *Analysis) equivalent(v ssa.Value) *number {
	switch v := v.(type) {
	case *ssa.Const:
		return a.intern(v, path{constant: v.String()})
	case *ssa.ChangeType:
		return a.number(v.X)
	case *ssa.ChangeInterface:
		return a.number(v.X)
	case *ssa.MakeInterface:
		return a.number(v.X)
	case *ssa.TypeAssert:
		if !v.CommaOk {
			return a.number(v.X)
		}
	case *ssa.FieldAddr:
		return a.intern(v, path{base: a.number(v.X), field: v.Field})
	case *ssa.IndexAddr:
		return a.intern(v, path{base: a.number(v.X), index: a.number(v.Index)})
	case *ssa.Phi:
		return a.common(v)
	case *ssa.UnOp:
		if v.Op == token.MUL {
			return a.loaded(v)
		}
	}
	return nil
}

func (a *Analysis) intern(v ssa.Value, p path) *number {
	n := a.interned[p]
	if n == nil {
		n = &number{a, v, p}
		a.interned[p] = n
	}
	return n
}

// common returns the number of all the edges of phi, if they have just one.
func (a *Analysis) common(phi *ssa.Phi) (common *number) {
	for _, edge := range phi.Edges {
		if edge == phi {
			continue
		}
		if _, isInstr := edge.(ssa.Instruction); isInstr && a.numbers[edge] == nil {
			return nil // it comes round a loop
		}
		n := a.number(edge)
		if common != nil && n != common {
			return nil
		}
		common = n
	}
	return common
}

// definedBy reports whether executing instr can change the value of n.
func (n *number) definedBy(instr ssa.Instruction) bool {
	if n.base != nil {
		return n.base.definedBy(instr) || n.index != nil && n.index.definedBy(instr)
	}
	def, ok := n.value.(ssa.Instruction)
	return ok && def == instr
}

// varies reports whether n can take several values in one call of its function.
func (n *number) varies() bool {
	if n.base != nil {
		return n.base.varies() || n.index != nil && n.index.varies()
	}
	def, ok := n.value.(ssa.Instruction)
	return ok && n.analysis.inCycle(def.Block())
}

// root returns the pointer from which the address n is computed.
func (n *number) root() *number {
	for n.base != nil {
		n = n.base
	}
	return n
}

func (a *Analysis) inCycle(b *ssa.BasicBlock) bool {
	cyclic, ok := a.cyclic[b]
	if !ok {
		seen := map[*ssa.BasicBlock]bool{}
		for work := []*ssa.BasicBlock{b}; len(work) > 0 && !seen[b]; work = work[1:] {
			for _, succ := range work[0].Succs {
				if !seen[succ] {
					seen[succ] = true
					work = append(work, succ)
				}
			}
		}
		cyclic = seen[b]
		a.cyclic[b] = cyclic
	}
	return cyclic
}

func reversePostorder(fn *ssa.Function) []*ssa.BasicBlock {
	order, next := make([]*ssa.BasicBlock, len(fn.Blocks)), len(fn.Blocks)
	seen := make([]bool, len(fn.Blocks))
	var visit func(*ssa.BasicBlock)
	visit = func(b *ssa.BasicBlock) {
		if !seen[b.Index] {
			seen[b.Index] = true
			for _, succ := range b.Succs {
				visit(succ)
			}
			next--
			order[next] = b
		}
	}
	if len(fn.Blocks) > 0 {
		visit(fn.Blocks[0])
	}
	return order[next:]
}

// pointee returns the type of the variable at addr, or nil if that depends on a type parameter.
func pointee(addr ssa.Value) types.Type {
	if ptr, ok := addr.Type().Underlying().(*types.Pointer); ok {
		return ptr.Elem()
	}
	return nil
}
