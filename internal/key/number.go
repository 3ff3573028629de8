package key

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/pointer"
	"golang.org/x/tools/go/ssa"
)

// A Numbering gives each value the key that it has on all paths. It numbers a
// function when first asked about it, and may not be used concurrently.
type Numbering struct {
	table     *Table
	points    *pointer.Result
	numbers   map[ssa.Value]*Key
	numbered  map[*ssa.Function]bool
	cyclic    map[*ssa.BasicBlock]bool
	private   map[ssa.Value]bool
	summaries map[*ssa.Function]*writes
	mayAlias  map[[2]ssa.Value]bool
	shared    map[ssa.Value]bool // whether another goroutine may write there
	spawners  map[*ssa.Program][]ssa.Instruction
}

// NewNumbering returns a numbering that consults points for what it cannot tell
// from a function's own code. points may be nil.
func NewNumbering(points *pointer.Result) *Numbering {
	return &Numbering{
		table:     NewTable(types.Type.String),
		points:    points,
		numbers:   map[ssa.Value]*Key{},
		numbered:  map[*ssa.Function]bool{},
		cyclic:    map[*ssa.BasicBlock]bool{},
		private:   map[ssa.Value]bool{},
		summaries: map[*ssa.Function]*writes{},
		shared:    map[ssa.Value]bool{},
		spawners:  map[*ssa.Program][]ssa.Instruction{},
		mayAlias:  map[[2]ssa.Value]bool{},
	}
}

// Of returns the key of v.
func (a *Numbering) Of(v ssa.Value) *Key {
	if fn := v.Parent(); fn != nil && !a.numbered[fn] {
		a.numbered[fn] = true
		// In this order a value comes before its uses, other than φ-nodes.
		for _, b := range ReversePostorder(fn) {
			for _, instr := range b.Instrs {
				if v, ok := instr.(ssa.Value); ok {
					a.Of(v)
				}
			}
		}
	}
	k := a.numbers[v]
	if k == nil {
		if k = a.equivalent(v); k == nil {
			k = a.table.New()
		}
		if k.Value == nil {
			k.Value = v
		}
		a.numbers[v] = k
	}
	return k
}

// equivalent returns the key that v shares with other values, or nil.
func (a *Numbering) equivalent(v ssa.Value) *Key {
	switch v := v.(type) {
	case *ssa.Phi:
		return a.common(v)
	case *ssa.UnOp:
		if v.Op == token.MUL {
			return a.loaded(v)
		}
	}
	if _, ok := v.(*ssa.BinOp); ok && !a.isShallow(v) {
		return nil
	}
	return a.table.Compute(v, a.Of)
}

// isShallow reports whether no operand of v is itself a formula. Keys share
// their operands, so a walk of a long formula could take exponential time.
func (a *Numbering) isShallow(v ssa.Value) bool {
	return !slices.ContainsFunc(v.(ssa.Instruction).Operands(nil), func(operand *ssa.Value) bool { return a.Of(*operand).IsFormula() })
}

// common returns the key of all the edges of phi, if they have just one.
func (a *Numbering) common(phi *ssa.Phi) (common *Key) {
	for _, edge := range phi.Edges {
		if edge == phi {
			continue
		}
		if _, isInstr := edge.(ssa.Instruction); isInstr && a.numbers[edge] == nil {
			return nil // it comes round a loop
		}
		n := a.Of(edge)
		if common != nil && n != common {
			return nil
		}
		common = n
	}
	return common
}

// dependsOn reports whether k is computed from the result of an instruction that satisfies f.
func (k *Key) dependsOn(f func(ssa.Instruction) bool) bool {
	if k == nil {
		return false
	}
	if k.Op != Unknown {
		return k.A.dependsOn(f) || k.B.dependsOn(f)
	}
	def, ok := k.Value.(ssa.Instruction)
	return ok && f(def)
}

// definedBy reports whether executing instr can change the value of k.
func (k *Key) definedBy(instr ssa.Instruction) bool {
	return k.dependsOn(func(def ssa.Instruction) bool { return def == instr })
}

// Varies reports whether k can take several values in one call of its function.
func (a *Numbering) Varies(k *Key) bool {
	return k.dependsOn(func(def ssa.Instruction) bool { return a.InCycle(def.Block()) })
}

// InCycle reports whether b can run more than once in a call of its function.
func (a *Numbering) InCycle(b *ssa.BasicBlock) bool {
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

// ReversePostorder returns the reachable blocks of fn, each before its successors
// but for loops. Of the two arms of a branch, the first comes first.
func ReversePostorder(fn *ssa.Function) []*ssa.BasicBlock {
	order, next := make([]*ssa.BasicBlock, len(fn.Blocks)), len(fn.Blocks)
	seen := make([]bool, len(fn.Blocks))
	var visit func(*ssa.BasicBlock)
	visit = func(b *ssa.BasicBlock) {
		if !seen[b.Index] {
			seen[b.Index] = true
			for _, succ := range slices.Backward(b.Succs) {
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
