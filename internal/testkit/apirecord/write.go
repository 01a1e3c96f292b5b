package apirecord

import (
	"fmt"
	"go/constant"
	"go/format"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// Write returns the record of a package.
//
// An alias of a type from an internal package is written as the package's own
// type, since callers depend on its fields and methods and apidiff would compare
// only its name.
func Write(pkg *types.Package) (string, error) {
	w := writer{pkg: pkg, names: map[*types.TypeName]string{}, imports: map[string]bool{}}
	var exported []types.Object
	for _, name := range pkg.Scope().Names() {
		if object := pkg.Scope().Lookup(name); object.Exported() {
			exported = append(exported, object)
			if named, ok := types.Unalias(object.Type()).(*types.Named); ok && isAlias(object) && isInternal(named.Obj().Pkg()) {
				w.declare(named, name)
			}
		}
	}
	for _, object := range exported {
		w.object(object)
	}
	for i := 0; i < len(w.pending); i++ { // writing a type may add others
		w.namedType(w.pending[i])
	}
	var head strings.Builder
	fmt.Fprintf(&head, "package %s\n\n", pkg.Name())
	for _, path := range slices.Sorted(maps.Keys(w.imports)) {
		fmt.Fprintf(&head, "import %q\n", path)
	}
	source, err := format.Source([]byte(head.String() + w.body.String()))
	return string(source), err
}

type writer struct {
	pkg *types.Package
	// names and pending hold the types that the record declares.
	names   map[*types.TypeName]string
	pending []*types.Named
	imports map[string]bool
	body    strings.Builder
}

func isAlias(object types.Object) bool {
	name, ok := object.(*types.TypeName)
	return ok && name.IsAlias()
}

func isInternal(pkg *types.Package) bool {
	return pkg != nil && slices.Contains(strings.Split(pkg.Path(), "/"), "internal")
}

// declare queues a type for the record, and returns its name there.
func (w *writer) declare(t *types.Named, name string) string {
	if w.names[t.Obj()] == "" {
		w.names[t.Obj()] = name
		w.pending = append(w.pending, t.Origin())
	}
	return w.names[t.Obj()]
}

func (w *writer) object(object types.Object) {
	name := object.Name()
	switch object := object.(type) {
	case *types.Const:
		typeName, value := w.typeText(object.Type()), object.Val().ExactString()
		if object.Val().Kind() == constant.Float {
			value = "1.0 * " + value // the exact form is a ratio of integers
		}
		if strings.HasPrefix(typeName, "untyped ") {
			typeName = ""
		}
		fmt.Fprintf(&w.body, "const %s %s = %s\n", name, typeName, value)
	case *types.Var:
		fmt.Fprintf(&w.body, "var %s %s\n", name, w.typeText(object.Type()))
	case *types.Func:
		fmt.Fprintf(&w.body, "func %s%s%s {}\n", name, w.typeParameters(object.Signature().TypeParams()), w.signature(object.Signature()))
	case *types.TypeName:
		if alias, ok := object.Type().(*types.Alias); !ok {
			w.declare(object.Type().(*types.Named), name)
		} else if target := w.typeText(alias); target != name {
			fmt.Fprintf(&w.body, "type %s%s = %s\n", name, w.typeParameters(alias.TypeParams()), target)
		}
	}
}

func (w *writer) namedType(t *types.Named) {
	fmt.Fprintf(&w.body, "\ntype %s%s %s\n", w.names[t.Obj()], w.typeParameters(t.TypeParams()), w.typeText(t.Underlying()))
	methods := slices.SortedFunc(t.Methods(), func(a, b *types.Func) int { return strings.Compare(a.Name(), b.Name()) })
	for _, m := range methods {
		if m.Exported() || w.sealsInterface(m) {
			fmt.Fprintf(&w.body, "func (%s) %s%s {}\n", w.typeText(m.Signature().Recv().Type()), m.Name(), w.methodSignature(m))
		}
	}
}

// sealsInterface reports whether an exported interface asks for the unexported
// method m, so that losing it would stop a type from implementing the interface.
func (w *writer) sealsInterface(m *types.Func) bool {
	return slices.ContainsFunc(w.pkg.Scope().Names(), func(name string) bool {
		object := w.pkg.Scope().Lookup(name)
		if !object.Exported() || !types.IsInterface(object.Type()) {
			return false
		}
		found, _, _ := types.LookupFieldOrMethod(object.Type(), false, m.Pkg(), m.Name())
		return found != nil
	})
}

// methodSignature leaves out that of an unexported method, which no caller sees.
func (w *writer) methodSignature(m *types.Func) string {
	if !m.Exported() {
		return "()"
	}
	return w.signature(m.Signature())
}

func (w *writer) signature(s *types.Signature) string {
	var params, results []string
	for v := range s.Params().Variables() {
		params = append(params, w.typeText(v.Type()))
	}
	if last := len(params) - 1; s.Variadic() {
		params[last] = "..." + strings.TrimPrefix(params[last], "[]")
	}
	for v := range s.Results().Variables() {
		results = append(results, w.typeText(v.Type()))
	}
	return fmt.Sprintf("(%s) (%s)", strings.Join(params, ", "), strings.Join(results, ", "))
}

func (w *writer) typeParameters(list *types.TypeParamList) string {
	var parts []string
	for p := range list.TypeParams() {
		parts = append(parts, p.Obj().Name()+" "+w.typeText(p.Constraint()))
	}
	return bracketed(parts)
}

func bracketed(parts []string) string {
	if len(parts) == 0 {
		return ""
	}
	return "[" + strings.Join(parts, ", ") + "]"
}

func (w *writer) typeText(t types.Type) string {
	switch t := t.(type) {
	case *types.Alias:
		if owner := t.Obj().Pkg(); owner == w.pkg || isInternal(owner) {
			return w.typeText(t.Rhs())
		}
	case *types.Named:
		return w.reference(t)
	case *types.Pointer:
		return "*" + w.typeText(t.Elem())
	case *types.Slice:
		return "[]" + w.typeText(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), w.typeText(t.Elem()))
	case *types.Map:
		return fmt.Sprintf("map[%s]%s", w.typeText(t.Key()), w.typeText(t.Elem()))
	case *types.Chan:
		direction := map[types.ChanDir]string{types.SendRecv: "chan ", types.SendOnly: "chan<- ", types.RecvOnly: "<-chan "}
		return direction[t.Dir()] + w.typeText(t.Elem())
	case *types.Signature:
		return "func" + w.signature(t)
	case *types.Struct:
		return w.structText(t)
	case *types.Interface:
		if t.IsMethodSet() {
			var text strings.Builder
			for m := range t.Methods() {
				text.WriteString(m.Name() + w.methodSignature(m) + "\n")
			}
			return "interface {\n" + text.String() + "}"
		}
	}
	return types.TypeString(t, w.qualifier)
}

func (w *writer) qualifier(pkg *types.Package) string {
	if pkg == w.pkg {
		return ""
	}
	w.imports[pkg.Path()] = true
	return pkg.Name()
}

// reference names a type, and sees to it that the record declares or imports it.
func (w *writer) reference(t *types.Named) string {
	name := t.Obj().Name()
	switch owner := t.Obj().Pkg(); {
	case owner == w.pkg:
		name = w.declare(t, name)
	case isInternal(owner):
		name = w.declare(t, owner.Name()+"_"+name)
	case owner != nil:
		name = w.qualifier(owner) + "." + name
	}
	var arguments []string
	for argument := range t.TypeArgs().Types() {
		arguments = append(arguments, w.typeText(argument))
	}
	return name + bracketed(arguments)
}

// structText keeps of the unexported fields only what callers can tell: what an
// embedded one promotes, and whether the struct can be compared.
func (w *writer) structText(t *types.Struct) string {
	var text strings.Builder
	canCompare := true
	for field := range t.Fields() {
		switch {
		case field.Embedded():
			text.WriteString(w.typeText(field.Type()) + "\n")
		case field.Exported():
			text.WriteString(field.Name() + " " + w.typeText(field.Type()) + "\n")
		default:
			canCompare = canCompare && types.Comparable(field.Type())
		}
	}
	if !canCompare {
		text.WriteString("notComparable func()\n")
	}
	return "struct {\n" + text.String() + "}"
}
