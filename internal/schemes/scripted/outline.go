package scripted

import (
	"slices"
	"strings"

	"go.starlark.net/syntax"
)

// outline is what a script's text shows before any of it runs.
type outline struct {
	doc string
	// defined has the place of each top-level name, and used each name that is read anywhere.
	defined map[string]syntax.Position
	used    map[string]bool
	// fields has each word that follows a dot.
	fields map[string]bool
	// help has the comment beside each parameter.
	help map[string]string
	// atSources has the strings in stamp and feedback, and elsewhere those in any other place that may use a parameter.
	atSources, elsewhere map[string]bool
	// hooks is filled in once the top level has run.
	hooks  [hookCount]bool
	faults Errors
}

func outlineOf(file *syntax.File) *outline {
	o := &outline{
		defined: map[string]syntax.Position{}, used: map[string]bool{}, fields: map[string]bool{}, help: map[string]string{},
		atSources: map[string]bool{}, elsewhere: map[string]bool{},
	}
	if len(file.Stmts) > 0 {
		if first, ok := file.Stmts[0].(*syntax.ExprStmt); ok {
			o.doc, _ = stringIn(first.X)
		}
	}
	for _, statement := range file.Stmts {
		texts := o.elsewhere
		if def, ok := statement.(*syntax.DefStmt); ok {
			o.checkFields(def)
			if name := def.Name.Name; name == signatures[stamp].name || name == signatures[feedback].name {
				texts = o.atSources
			}
		} else if declared := declarationIn(statement, parametersName); declared != nil {
			o.readHelp(declared.RHS)
			texts = map[string]bool{}
		}
		o.read(statement, texts, true)
	}
	syntax.Walk(file, func(node syntax.Node) bool {
		if statement, ok := node.(*syntax.ExprStmt); ok && o.doesNothing(statement.X) {
			start, _ := statement.Span()
			o.faults = append(o.faults, errorAt(start, "this works out a value, and nothing keeps it; assign it with =, as in packet.explicit = min(packet.explicit, offer)"))
		}
		return true
	})
	return o
}

// pureFunctions only give a value.
var pureFunctions = []string{"abs", "bps", "float", "int", "len", "max", "min", "reversed", "round", "sorted", "sum"}

// doesNothing finds slips such as == for =, a bare min(…), or a sum that runs on to a line of its own.
func (o *outline) doesNothing(statement syntax.Expr) bool {
	switch statement := statement.(type) {
	case *syntax.ParenExpr:
		return o.doesNothing(statement.X)
	case *syntax.BinaryExpr:
		return statement.Op != syntax.AND && statement.Op != syntax.OR
	case *syntax.UnaryExpr, *syntax.DotExpr, *syntax.IndexExpr:
		return true
	case *syntax.Ident:
		// An unknown name has a message of its own.
		_, known := o.defined[statement.Name]
		return known
	case *syntax.CallExpr:
		if name, ok := statement.Fn.(*syntax.Ident); ok {
			_, own := o.defined[name.Name]
			return !own && slices.Contains(pureFunctions, name.Name)
		}
	}
	return false
}

func stringIn(node syntax.Node) (text string, found bool) {
	if literal, ok := node.(*syntax.Literal); ok && literal.Token == syntax.STRING {
		text, found = literal.Value.(string)
	}
	return text, found
}

// declarationIn returns the statement if it is "name = …".
func declarationIn(statement syntax.Node, name string) *syntax.AssignStmt {
	if assign, ok := statement.(*syntax.AssignStmt); ok && assign.Op == syntax.EQ {
		if target, ok := assign.LHS.(*syntax.Ident); ok && target.Name == name {
			return assign
		}
	}
	return nil
}

func (o *outline) read(root syntax.Node, texts map[string]bool, topLevel bool) {
	define := func(name *syntax.Ident) {
		if topLevel {
			o.defined[name.Name] = name.NamePos
		}
	}
	syntax.Walk(root, func(node syntax.Node) bool {
		switch node := node.(type) {
		case *syntax.LoadStmt:
			o.faults = append(o.faults, errorAt(node.Load, "load is not allowed: %s, and math is always there", sealed))
		case *syntax.DefStmt:
			define(node.Name)
			for _, parameter := range node.Params {
				if withDefault, ok := parameter.(*syntax.BinaryExpr); ok {
					o.read(withDefault.Y, texts, false)
				}
			}
			for _, statement := range node.Body {
				o.read(statement, texts, false)
			}
			return false
		case *syntax.AssignStmt:
			if name, ok := node.LHS.(*syntax.Ident); ok && node.Op == syntax.EQ {
				define(name)
				o.read(node.RHS, texts, false)
				return false
			}
		case *syntax.DotExpr:
			o.fields[node.Name.Name] = true
			o.read(node.X, texts, false)
			return false
		case *syntax.Ident:
			o.used[node.Name] = true
		case *syntax.Literal:
			if text, ok := stringIn(node); ok {
				texts[text] = true
			}
		}
		return true
	})
}

func (o *outline) readHelp(declared syntax.Expr) {
	dict, ok := declared.(*syntax.DictExpr)
	if !ok {
		return
	}
	for _, entry := range dict.List {
		name, _ := stringIn(entry.(*syntax.DictEntry).Key)
		// Of an entry that spans lines, the last comment counts.
		var line int32
		syntax.Walk(entry, func(node syntax.Node) bool {
			if node == nil || node.Comments() == nil {
				return true
			}
			for _, comment := range node.Comments().Suffix {
				if comment.Start.Line > line {
					line, o.help[name] = comment.Start.Line, strings.TrimSpace(strings.TrimPrefix(comment.Text, "#"))
				}
			}
			return true
		})
	}
}

// checkFields finds a hook's unknown fields at once, even on a branch that few runs would take.
func (o *outline) checkFields(def *syntax.DefStmt) {
	h := slices.Index(hookNames(), def.Name.Name)
	if h < 0 || len(def.Params) != len(signatures[h].arguments) {
		return
	}
	kinds := map[string]string{}
	for i, parameter := range def.Params {
		name, ok := parameter.(*syntax.Ident)
		if kind := signatures[h].arguments[i]; ok && fieldsOf[kind] != nil && (name.Name == kind || fieldsOf[name.Name] == nil) {
			kinds[name.Name] = kind
		}
	}
	var dots []*syntax.DotExpr
	written := map[syntax.Expr]bool{}
	for _, statement := range def.Body {
		syntax.Walk(statement, func(node syntax.Node) bool {
			for _, target := range targetsOf(node) {
				if name, ok := target.(*syntax.Ident); ok {
					delete(kinds, name.Name) // It may now stand for anything.
				}
				written[target] = true
			}
			if dot, ok := node.(*syntax.DotExpr); ok {
				dots = append(dots, dot)
			}
			return true
		})
	}
	for _, dot := range dots {
		if object, ok := dot.X.(*syntax.Ident); ok && kinds[object.Name] != "" {
			if err := checkField(kinds[object.Name], dot.Name.Name, written[dot]); err != nil {
				o.faults = append(o.faults, errorAt(dot.Name.NamePos, "%v", err))
			}
		}
	}
}

// targetsOf lists what a node assigns to, or binds.
func targetsOf(node syntax.Node) []syntax.Expr {
	switch node := node.(type) {
	case *syntax.AssignStmt:
		return flatten(node.LHS)
	case *syntax.ForStmt:
		return flatten(node.Vars)
	case *syntax.ForClause:
		return flatten(node.Vars)
	case *syntax.LambdaExpr:
		return node.Params
	case *syntax.DefStmt:
		return node.Params
	}
	return nil
}

func flatten(target syntax.Expr) (targets []syntax.Expr) {
	var parts []syntax.Expr
	switch target := target.(type) {
	case *syntax.TupleExpr:
		parts = target.List
	case *syntax.ListExpr:
		parts = target.List
	case *syntax.ParenExpr:
		parts = []syntax.Expr{target.X}
	default:
		return []syntax.Expr{target}
	}
	for _, part := range parts {
		targets = append(targets, flatten(part)...)
	}
	return targets
}
