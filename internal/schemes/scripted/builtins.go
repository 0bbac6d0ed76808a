package scripted

import (
	"errors"
	"fmt"
	"math"
	"strings"

	starlarkmath "go.starlark.net/lib/math"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"fairnet/units"
)

type builtin = func(*starlark.Thread, *starlark.Builtin, starlark.Tuple, []starlark.Tuple) (starlark.Value, error)

// predeclared is all that a script can reach, beyond the language's own pure functions.
func (m *machine) predeclared() starlark.StringDict {
	names := starlark.StringDict{"math": starlarkmath.Module, "inf": starlark.Float(math.Inf(1))}
	builtins := map[string]builtin{
		"print": m.writer(&m.log), "explain": m.writer(&m.explain), "bps": bps, "sum": m.sum, "round": round, "range": m.boundedRange,
		"min": m.extreme("min", math.Min), "max": m.extreme("max", math.Max),
	}
	for _, name := range []string{"all", "any", "bytes", "enumerate", "hash", "list", "reversed", "sorted", "tuple", "zip"} {
		builtins[name] = m.metered(name, func(value starlark.Value) error { return m.charge(sizeOf(value)) })
	}
	for _, name := range []string{"dict", "set"} {
		builtins[name] = m.metered(name, m.chargeKeys)
	}
	for _, name := range []string{"fail", "repr", "str"} {
		builtins[name] = m.metered(name, func(value starlark.Value) error { return m.chargeDeep(value) })
	}
	for name, function := range builtins {
		names[name] = starlark.NewBuiltin(name, function)
	}
	for name, pass := range m.meters() {
		names[name] = &meter{pass: pass}
	}
	return names
}

// metered is one of the language's functions, which first pays for its arguments.
func (m *machine) metered(name string, charge func(starlark.Value) error) builtin {
	original := starlark.Universe[name].(*starlark.Builtin)
	return func(thread *starlark.Thread, _ *starlark.Builtin, arguments starlark.Tuple, named []starlark.Tuple) (starlark.Value, error) {
		for _, argument := range arguments {
			if err := charge(argument); err != nil {
				return nil, err
			}
		}
		return original.CallInternal(thread, arguments, named)
	}
}

// extreme is min or max. Of two floats it is quick. It gives NaN if any of its numbers is, where Starlark's min would hide that.
func (m *machine) extreme(name string, pick func(a, b float64) float64) builtin {
	general := m.metered(name, func(value starlark.Value) error { return m.charge(sizeOf(value)) })
	return func(thread *starlark.Thread, b *starlark.Builtin, arguments starlark.Tuple, named []starlark.Tuple) (starlark.Value, error) {
		if len(arguments) == 2 && len(named) == 0 {
			x, xIsFloat := arguments[0].(starlark.Float)
			y, yIsFloat := arguments[1].(starlark.Float)
			if xIsFloat && yIsFloat {
				if math.IsNaN(float64(x)) || pick(float64(x), float64(y)) == float64(x) {
					return arguments[0], nil
				}
				return arguments[1], nil
			}
		}
		found, err := general(thread, b, arguments, named)
		if err == nil && len(named) == 0 {
			var items starlark.Value = arguments
			if len(arguments) == 1 {
				items = arguments[0]
			}
			if _, isDict := items.(*starlark.Dict); !isDict {
				eachPart(items, func(item starlark.Value) bool {
					if number, ok := item.(starlark.Float); ok && math.IsNaN(float64(number)) {
						found = item
					}
					return true
				})
			}
		}
		return found, err
	}
}

func (m *machine) sum(_ *starlark.Thread, b *starlark.Builtin, arguments starlark.Tuple, named []starlark.Tuple) (total starlark.Value, err error) {
	var items starlark.Iterable
	if err := starlark.UnpackPositionalArgs(b.Name(), arguments, named, 1, &items); err != nil {
		return nil, err
	}
	iterator := items.Iterate()
	defer iterator.Done()
	var item starlark.Value
	var floats starlark.Float
	total, sawFloat := starlark.MakeInt(0), false
	for err = m.charge(sizeOf(items)); err == nil && iterator.Next(&item); {
		if number, isFloat := item.(starlark.Float); isFloat {
			floats, sawFloat = floats+number, true
		} else if number, isInt := item.(starlark.Int); isInt {
			total = total.(starlark.Int).Add(number)
		} else {
			err = fmt.Errorf("sum adds numbers, not %s", show(item))
		}
	}
	if sawFloat {
		total = floats + total.(starlark.Int).Float()
	}
	return total, err
}

func round(_ *starlark.Thread, b *starlark.Builtin, arguments starlark.Tuple, named []starlark.Tuple) (starlark.Value, error) {
	var value starlark.Value
	var digits int8
	if err := starlark.UnpackPositionalArgs(b.Name(), arguments, named, 1, &value, &digits); err != nil {
		return nil, err
	}
	number, ok := starlark.AsFloat(value)
	if !ok {
		return nil, fmt.Errorf("round takes a number, not %s", show(value))
	}
	if len(arguments) == 1 {
		return starlark.NumberToInt(starlark.Float(math.RoundToEven(number)))
	}
	scale := math.Pow10(int(digits))
	return starlark.Float(math.RoundToEven(number*scale) / scale), nil
}

func (m *machine) boundedRange(thread *starlark.Thread, _ *starlark.Builtin, arguments starlark.Tuple, named []starlark.Tuple) (starlark.Value, error) {
	numbers, err := starlark.Universe["range"].(*starlark.Builtin).CallInternal(thread, arguments, named)
	if err == nil && (starlark.Len(numbers) >= MaxSteps || starlark.Len(numbers) < 0) {
		return longRange{numbers.(starlark.Iterable), m}, nil
	}
	return numbers, err
}

// longRange could never be gone through. It hides its length, so that nothing makes room for it, and ends
// once the script is out of steps.
type longRange struct {
	starlark.Iterable
	machine *machine
}

func (r longRange) Iterate() starlark.Iterator {
	return &meteredIterator{r.Iterable.Iterate(), r.machine}
}

type meteredIterator struct {
	starlark.Iterator
	machine *machine
}

func (i *meteredIterator) Next(item *starlark.Value) bool {
	// The margin lets a loop meet the limit first, and so be named for it.
	const turn, margin = 10, 100
	i.machine.thread.Steps += turn
	return i.machine.thread.Steps < MaxSteps+margin && i.Iterator.Next(item)
}

// writer is print or explain. Its arguments become text only if somebody reads them.
func (m *machine) writer(to *func(string, ...any)) builtin {
	return func(_ *starlark.Thread, b *starlark.Builtin, arguments starlark.Tuple, named []starlark.Tuple) (starlark.Value, error) {
		separator := " "
		if len(named) > 0 {
			if err := starlark.UnpackArgs(b.Name(), nil, named, "sep?", &separator); err != nil {
				return nil, err
			}
		}
		err := m.chargeDeep(arguments)
		if err == nil && *to != nil {
			(*to)("%s", words{arguments, separator})
		}
		return starlark.None, err
	}
}

// longestLine is in bytes.
const longestLine = 1000

type words struct {
	values    starlark.Tuple
	separator string
}

func (w words) String() string {
	var line strings.Builder
	for i, value := range w.values {
		text, isText := starlark.AsString(value)
		if !isText {
			text = value.String()
		}
		// A stop or a comma follows the word before it.
		if i > 0 && (w.separator != " " || !strings.HasPrefix(text+" ", ". ") && !strings.HasPrefix(text+" ", ", ")) {
			line.WriteString(w.separator)
		}
		if line.WriteString(text); line.Len() > longestLine {
			break
		}
	}
	return shorten(line.String(), longestLine)
}

func bps(_ *starlark.Thread, _ *starlark.Builtin, arguments starlark.Tuple, named []starlark.Tuple) (starlark.Value, error) {
	if len(arguments) == 1 && len(named) == 0 {
		if number, ok := starlark.AsFloat(arguments[0]); ok {
			return rateText{rate: units.Rate(number)}, nil
		}
	}
	return nil, errors.New("bps takes one number, a rate in bit/s")
}

// rateText is a rate that prints with its unit.
type rateText struct {
	object
	rate units.Rate
}

func (r rateText) Type() string { return "bps" }

func (r rateText) String() string {
	if r.rate == units.Unlimited {
		return "unlimited"
	} else if r.rate < 0 && (-r.rate).Finite() {
		return "-" + (-r.rate).String()
	} else if !(r.rate >= 0) {
		return fmt.Sprintf("%gbit/s", float64(r.rate))
	}
	return r.rate.String()
}

func (r rateText) Binary(op syntax.Token, other starlark.Value, side starlark.Side) (starlark.Value, error) {
	if op != syntax.PLUS {
		return nil, errors.New("bps gives text, for print and explain; compute with the number itself")
	}
	if side == starlark.Left {
		return starlark.Binary(op, starlark.String(r.String()), other)
	}
	return starlark.Binary(op, other, starlark.String(r.String()))
}
