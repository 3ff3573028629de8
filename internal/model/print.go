package model

import (
	"github.com/aliasvet/aliasvet/internal/constraint"
	"github.com/aliasvet/aliasvet/internal/symtype"
)

// Printing reads its operands and calls their methods, but keeps and changes nothing.

func init() {
	printer := func(b *builder) {
		b.print()
		b.unknownResults(0)
	}
	define("fmt.", "Print Printf Println Sprint Sprintf Sprintln", printer)
	define("log.", "Print Printf Println Fatal Fatalf Fatalln Panic Panicf Panicln", printer)
	define("(*testing.common).", "Log Logf Error Errorf Fatal Fatalf Skip Skipf", printer)
	define("(*log.Logger).", "Print Printf Println Fatal Fatalf Fatalln Panic Panicf Panicln", func(b *builder) {
		b.print()
		b.Escape(b.param(0))
	})
	define("fmt.", "Append Appendf Appendln", func(b *builder) {
		printer(b)
		b.Escape(b.param(0))
	})
	define("fmt.", "Fprint Fprintf Fprintln", func(b *builder) {
		b.print()
		b.Invoke(b.param(0), b.params[0], "Write", vars(b.Unknown(b.Var(), constraint.Dependency)), b.Func.Results)
		b.Func.Ops[len(b.Func.Ops)-1].Mode |= constraint.Certain
	})

	define("reflect.", "DeepEqual", func(b *builder) { b.unknownResults(0) })
	opaque := func(b *builder) { b.Opaque(constraint.Reflection) }
	define("reflect.", "ValueOf", opaque)
	define("(reflect.Value).", "FieldByIndexErr@exported Convert@number", opaque)
	define("reflect.", "TypeOf", func(b *builder) {
		b.Invoke(b.param(0), b.params[0], revealMethod, nil, nil)
		b.Unknown(b.Func.Results[0], constraint.Reflection)
	})
	define("reflect.", "TypeFor", func(b *builder) {
		b.Emit(constraint.Op{Kind: constraint.Escape, Type: b.conv.Table.Intern(symtype.Type{Kind: symtype.Param})})
		b.Unknown(b.Func.Results[0], constraint.Reflection)
	})
	unseal := func(b *builder) {
		b.Emit(constraint.Op{Kind: constraint.Unseal})
		b.Opaque(constraint.Reflection)
	}
	define("reflect.", "NewAt SliceAt", unseal)
	define("(reflect.Value).", "Pointer UnsafePointer UnsafeAddr InterfaceData", unseal)
	define("(reflect.Value).", "Pointer@inert UnsafePointer@inert UnsafeAddr@inert InterfaceData@inert", func(*builder) {})
}

// print prints the variadic operands and returns them.
func (b *builder) print() constraint.Var {
	operands := b.Load(b.last(), b.conv.Table.Any())
	b.Invoke(operands, b.conv.Table.Any(), printMethod, nil, nil)
	return operands
}

var printMethods = []symtype.ID{"Format", "GoString", "Error", "String"}

// derivePrint calls the formatting methods of a value and of its exported parts.
func derivePrint(b *constraint.Builder, t *symtype.Type) {
	value := b.Func.Params[0]
	if t.IsInterface() {
		b.Invoke(value, t, printMethod, nil, nil)
		return
	}
	if t.Opaque() || t.Kind == symtype.Param {
		b.Escape(value)
		return
	}
	for _, id := range printMethods {
		if sel := t.Method(id); sel != nil && len(sel.Sig.Elems) <= 2 {
			args := vars(value)
			for _, param := range sel.Sig.Params() {
				args = append(args, b.Unknown(b.VarFor(param), constraint.Dependency))
			}
			name, typeArgs := Method(t, id)
			b.Emit(constraint.Op{Kind: constraint.Call, Name: name, Types: typeArgs, Args: args})
		}
	}
	printPart := func(addr func() constraint.Var, part *symtype.Type) {
		if mayPrint(part, printMethods, make(map[*symtype.Type]bool)) {
			var value constraint.Var
			if part.Tracked() {
				value = b.Load(addr(), part)
			}
			callDerived(b, printMethod, part, value)
		}
	}
	switch u := t.Underlying(); u.Kind {
	case symtype.Array:
		callDerived(b, printMethod, u.Elem(), value)
	case symtype.Pointer, symtype.Slice, symtype.Map:
		printPart(func() constraint.Var { return value }, t.Target())
	case symtype.Struct:
		for i, field := range u.Members {
			if field.ID.Exported() || field.Embedded {
				printPart(func() constraint.Var { return b.Field(value, t, i) }, u.Elems[i])
			}
		}
	}
}

// mayPrint reports whether printing a value of type t can call one of methods.
func mayPrint(t *symtype.Type, methods []symtype.ID, seen map[*symtype.Type]bool) bool {
	if seen[t] {
		return false
	}
	seen[t] = true
	for _, id := range methods {
		if t.Method(id) != nil {
			return true
		}
	}
	switch u := t.Underlying(); u.Kind {
	case symtype.Basic, symtype.Func, symtype.Chan:
		return false
	case symtype.Interface, symtype.Named, symtype.Param:
		return true
	default:
		for i, elem := range u.Elems {
			visible := u.Kind != symtype.Struct || u.Members[i].ID.Exported() || u.Members[i].Embedded
			if visible && mayPrint(elem, methods, seen) {
				return true
			}
		}
		return false
	}
}
