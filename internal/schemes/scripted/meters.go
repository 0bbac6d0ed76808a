package scripted

import (
	"fmt"
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// MaxSteps is the most work that one call of a hook, or the top level, may do. A turn of a loop or a
// call is about ten steps, and each item of a list or 16 bytes of text that is copied or searched is one.
const MaxSteps = 10_000_000

var errTooManySteps = fmt.Errorf("the script took more than the limit of %d million steps in one call; does a loop never end, or a value grow without bound?", MaxSteps/1_000_000)

// The interpreter counts only loops and calls, so a single `[0] * n` or `text + text` could take all of a
// machine's memory. So a script's tree is rewritten to pass such operands through a meter, which adds their
// size to the count. A meter is written as an index, as in $size[x], because that costs far less than a call.
const (
	sizeMeter, deepMeter, searchMeter   = "$size", "$deep", "$search"
	termMeter, factorMeter, addendMeter = "$term", "$factor", "$addend"
	keyMeter                            = "$key"
	// These two meter nothing, but put the user's values in place of the script's defaults.
	chosenParameters, chosenInterval = "$parameters", "$interval"
)

var (
	binaryMeters = map[syntax.Token]string{
		syntax.PLUS: termMeter, syntax.STAR: factorMeter, syntax.PERCENT: deepMeter, syntax.PIPE: sizeMeter,
		syntax.IN: searchMeter, syntax.NOT_IN: searchMeter,
	}
	assignmentMeters = map[syntax.Token]string{
		syntax.PLUS_EQ: addendMeter, syntax.STAR_EQ: factorMeter, syntax.PERCENT_EQ: deepMeter, syntax.PIPE_EQ: sizeMeter,
	}
	// quickMethods take the same time whatever the size of their object.
	quickMethods = []string{"get", "pop", "popitem", "setdefault", "append", "add", "discard", "random"}
)

func addMeters(file *syntax.File) {
	for _, statement := range file.Stmts {
		if declared := declarationIn(statement, parametersName); declared != nil {
			through(chosenParameters, &declared.RHS)
		} else if declared := declarationIn(statement, intervalName); declared != nil {
			through(chosenInterval, &declared.RHS)
		}
	}
	syntax.Walk(file, func(node syntax.Node) bool {
		switch node := node.(type) {
		case *syntax.BinaryExpr:
			if meter := binaryMeters[node.Op]; meter != "" && !isFloat(node.X) && !isFloat(node.Y) {
				through(meter, &node.Y)
			}
			if binaryMeters[node.Op] == searchMeter {
				meterKey(&node.X)
			}
		case *syntax.IndexExpr:
			if name, ok := node.X.(*syntax.Ident); !ok || name.Name[0] != '$' {
				meterKey(&node.Y)
			}
		case *syntax.DictEntry:
			meterKey(&node.Key)
		case *syntax.AssignStmt:
			if meter := assignmentMeters[node.Op]; meter != "" && !isFloat(node.RHS) {
				through(meter, &node.RHS)
			}
		case *syntax.WhileStmt:
			node.Body = append(markContinues(node.Body), markAt(node.While))
		case *syntax.ForStmt:
			node.Body = append(markContinues(node.Body), markAt(node.For))
		case *syntax.IfStmt:
			node.True, node.False = markContinues(node.True), markContinues(node.False)
		case *syntax.SliceExpr:
			through(sizeMeter, &node.X)
		case *syntax.CallExpr:
			if method, ok := node.Fn.(*syntax.DotExpr); ok && !slices.Contains(quickMethods, method.Name.Name) {
				meterMethod(method, node.Args)
			} else if ok && method.Name.Name != "append" && len(node.Args) > 0 {
				meterKey(&node.Args[0])
			}
		}
		return true
	})
}

// markAt is the statement "+0". The interpreter counts steps as a loop jumps back, but knows no line for a
// jump, and would name whichever it had compiled last.
func markAt(at syntax.Position) syntax.Stmt {
	return &syntax.ExprStmt{X: &syntax.UnaryExpr{OpPos: at, Op: syntax.PLUS, X: &syntax.Literal{Token: syntax.INT, TokenPos: at, Value: int64(0)}}}
}

func markContinues(block []syntax.Stmt) (marked []syntax.Stmt) {
	for _, statement := range block {
		if branch, ok := statement.(*syntax.BranchStmt); ok && branch.Token == syntax.CONTINUE {
			marked = append(marked, markAt(branch.TokenPos))
		}
		marked = append(marked, statement)
	}
	return marked
}

func meterMethod(method *syntax.DotExpr, arguments []syntax.Expr) {
	through(sizeMeter, &method.X)
	for i, argument := range arguments {
		named, isBinary := argument.(*syntax.BinaryExpr)
		starred, isUnary := argument.(*syntax.UnaryExpr)
		switch {
		case isBinary && named.Op == syntax.EQ:
			through(deepMeter, &named.Y)
		case isUnary && (starred.Op == syntax.STAR || starred.Op == syntax.STARSTAR):
			through(deepMeter, &starred.X)
		default:
			through(deepMeter, &arguments[i])
		}
	}
}

// meterKey leaves alone what is never a tuple, such as packet.flow, and so costs the usual keys nothing.
func meterKey(key *syntax.Expr) {
	switch key := (*key).(type) {
	case *syntax.Literal, *syntax.DotExpr, *syntax.UnaryExpr:
		return
	case *syntax.BinaryExpr:
		if key.Op == syntax.EQ {
			return
		}
	}
	through(keyMeter, key)
}

func isFloat(expression syntax.Expr) bool {
	literal, ok := expression.(*syntax.Literal)
	return ok && literal.Token == syntax.FLOAT
}

func through(meter string, expression *syntax.Expr) {
	start, end := (*expression).Span()
	*expression = &syntax.IndexExpr{X: &syntax.Ident{NamePos: start, Name: meter}, Lbrack: start, Y: *expression, Rbrack: end}
}

// meter gives back its index, or something that stands in for it.
type meter struct {
	object
	pass func(starlark.Value) (starlark.Value, error)
}

func (m *meter) Get(value starlark.Value) (starlark.Value, bool, error) {
	value, err := m.pass(value)
	return value, true, err
}

//nolint:unparam // All meters have one type, and some never fail.
func (m *machine) meters() map[string]func(starlark.Value) (starlark.Value, error) {
	sized := func(value starlark.Value) (starlark.Value, error) { return value, m.charge(sizeOf(value)) }
	return map[string]func(starlark.Value) (starlark.Value, error){
		chosenParameters: m.chosen, chosenInterval: m.chosenInterval, sizeMeter: sized,
		deepMeter: func(value starlark.Value) (starlark.Value, error) { return value, m.chargeDeep(value) },
		keyMeter:  func(value starlark.Value) (starlark.Value, error) { return value, m.chargeKey(value) },
		searchMeter: func(value starlark.Value) (starlark.Value, error) {
			if _, searched := value.(starlark.Indexable); searched {
				return sized(value)
			}
			return value, nil
		},
		termMeter: func(value starlark.Value) (starlark.Value, error) {
			if _, copied := value.(starlark.Indexable); copied {
				return m.operand.holding(value), nil
			}
			return value, nil
		},
		addendMeter: func(value starlark.Value) (starlark.Value, error) {
			// A list must meet its addend itself, to grow in place.
			if _, isText := value.(starlark.String); isText {
				return m.operand.holding(value), nil
			}
			return sized(value)
		},
		factorMeter: func(value starlark.Value) (starlark.Value, error) {
			if _, isFloat := value.(starlark.Float); isFloat {
				return value, nil
			}
			return m.operand.holding(value), nil
		},
	}
}

func (m *machine) charge(steps int) error {
	if m.thread.Steps += uint64(steps); m.thread.Steps >= MaxSteps {
		return errTooManySteps
	}
	return nil
}

// chargeDeep counts all that would be written if a value were turned into text. A value that is held twice
// counts twice. Outer has the lists, dicts and tuples around it, which the interpreter searches for a loop too.
func (m *machine) chargeDeep(value starlark.Value, outer ...starlark.Value) error {
	switch value.(type) {
	case starlark.Tuple:
	case *starlark.List, *starlark.Dict, *starlark.Set:
		if slices.Contains(outer, value) {
			return m.charge(len(outer))
		}
	default:
		return m.charge(sizeOf(value))
	}
	err := m.charge(sizeOf(value) + len(outer))
	outer = append(outer, value)
	eachPart(value, func(part starlark.Value) bool {
		if err == nil {
			err = m.chargeDeep(part, outer...)
		}
		return err == nil
	})
	return err
}

// chargeKey counts the work of hashing a value, which goes through all the tuples within a tuple.
func (m *machine) chargeKey(value starlark.Value) error {
	tuple, _ := value.(starlark.Tuple)
	for _, part := range tuple {
		if err := m.charge(1); err != nil {
			return err
		}
		if err := m.chargeKey(part); err != nil {
			return err
		}
	}
	return nil
}

// chargeKeys is for a value whose items are about to become keys.
func (m *machine) chargeKeys(value starlark.Value) error {
	err := m.charge(sizeOf(value))
	eachPart(value, func(part starlark.Value) bool {
		if err == nil {
			err = m.chargeKey(part)
		}
		return err == nil
	})
	return err
}

// sizeOf is the steps that it takes to copy a value.
func sizeOf(value starlark.Value) int {
	switch value := value.(type) {
	case starlark.Float:
		return 0
	case starlark.Int:
		if _, small := value.Int64(); small {
			return 0
		}
		// Multiplying or printing a long number takes far longer than copying it.
		return value.BigInt().BitLen()
	case starlark.String:
		return len(value) / 16
	case starlark.Bytes:
		return len(value) / 16
	case starlark.Sequence:
		return value.Len()
	}
	return 0
}

// operand stands in for the right side of + or *, so that the interpreter hands it the left side too.
type operand struct {
	object
	machine *machine
	value   starlark.Value
}

func (o *operand) holding(value starlark.Value) *operand {
	o.value = value
	return o
}

func (o *operand) Binary(op syntax.Token, left starlark.Value, _ starlark.Side) (starlark.Value, error) {
	steps := float64(sizeOf(left) + sizeOf(o.value))
	if op == syntax.STAR {
		steps += repeated(left, o.value) + repeated(o.value, left)
	}
	if err := o.machine.charge(int(min(steps, MaxSteps))); err != nil {
		return nil, err
	}
	return starlark.Binary(op, left, o.value)
}

// repeated is the size of a sequence times a count, or 0 if the two are not those.
func repeated(sequence, count starlark.Value) float64 {
	items, isSequence := sequence.(starlark.Indexable)
	times, isCount := count.(starlark.Int)
	if !isSequence || !isCount || times.Sign() <= 0 || items.Len() == 0 {
		return 0
	}
	size := float64(items.Len()) * float64(times.Float())
	if _, isList := sequence.(starlark.Sequence); !isList {
		size /= 16
	}
	return size
}
