package scripted

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.starlark.net/starlark"

	"fairnet/internal/text/suggest"
	"fairnet/units"
)

// object has the methods that every Starlark value needs.
type object struct{}

func (object) String() string       { return "object" }
func (object) Type() string         { return "object" }
func (object) Freeze()              {}
func (object) Truth() starlark.Bool { return true }
func (object) Hash() (uint32, error) {
	return 0, errors.New("this cannot be a key of a dict; use packet.flow")
}

type fields struct{ read, write []string }

func (f *fields) all() []string { return slices.Concat(f.read, f.write) }

var fieldsOf = map[string]*fields{
	"packet": {[]string{"flow", "size", "weight", "cost"}, []string{"stamp", "limited", "congested", "current", "minimum", "explicit"}},
	"port":   {[]string{"capacity", "queue", "now", "parameters", "random"}, []string{"advertised", "state", "flows"}},
	"source": {[]string{"peak", "min", "weight", "round_trip", "now", "parameters"}, []string{"allowed", "state"}},
}

// checkField says why a script may not read or write a field, or returns nil.
func checkField(kind, name string, write bool) error {
	f := fieldsOf[kind]
	switch {
	case slices.Contains(f.write, name), slices.Contains(f.read, name) && !write:
		return nil
	case slices.Contains(f.read, name):
		return fmt.Errorf("%s.%s can only be read; a script may set %s", kind, name, strings.Join(f.write, ", "))
	}
	otherwise := "its fields are " + strings.Join(f.all(), ", ")
	if write && kind != "packet" {
		otherwise = fmt.Sprintf("keep your own values in %s.state[%q]", kind, name)
	}
	return fmt.Errorf("%s has no field %s; %s", kind, name, suggest.HintOr(name, f.all(), otherwise))
}

func setRate(field *units.Rate, kind, name string, value starlark.Value) error {
	number, ok := starlark.AsFloat(value)
	switch {
	case ok && number >= 0:
		*field = units.Rate(max(number, 0)) // That turns -0 into 0.
		return nil
	case ok && number < 0:
		return fmt.Errorf("%s.%s is set to %s, but a rate must not be negative", kind, name, show(value))
	}
	return fmt.Errorf("%s.%s is set to %s, which is not a number", kind, name, show(value))
}

func setBit(field *bool, name string, value starlark.Value) error {
	number, ok := numberOrTruth(value)
	if !ok || number != 0 && number != 1 {
		return fmt.Errorf("packet.%s must be True or False, not %s", name, show(value))
	}
	*field = number == 1
	return nil
}

func setDict(field **starlark.Dict, kind, name string, value starlark.Value) error {
	dict, ok := value.(*starlark.Dict)
	if !ok {
		return fmt.Errorf("%s.%s must be a dict, not %s", kind, name, show(value))
	}
	// Nothing else tells whether a dict may change.
	if _, _, err := dict.Delete(starlark.String("\x00")); err != nil && strings.Contains(err.Error(), "frozen") {
		return fmt.Errorf("%s.%s cannot be a dict from the top level, which all would share; copy it with dict(…)", kind, name)
	}
	*field = dict
	return nil
}

func numberOrTruth(value starlark.Value) (float64, bool) {
	if truth, ok := value.(starlark.Bool); ok && bool(truth) {
		return 1, true
	} else if ok {
		return 0, true
	}
	return starlark.AsFloat(value)
}

// describe writes an object's numbers, for print.
func describe(value starlark.HasAttrs) string {
	var parts []string
	for _, name := range value.AttrNames() {
		switch field, _ := value.Attr(name); field.(type) {
		case starlark.Float, starlark.Int, starlark.Bool:
			parts = append(parts, name+"="+field.String())
		}
	}
	return value.Type() + "(" + strings.Join(parts, ", ") + ")"
}
