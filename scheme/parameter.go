package scheme

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"fairnet/internal/text/suggest"
	"fairnet/units"
)

// Kind is the type of a parameter.
type Kind string

// The kinds of parameter. The first four are read with the method of Values that has their name, and the
// others by indexing it.
const (
	Bool     Kind = "boolean"
	Float    Kind = "number"
	Duration Kind = "time"
	Rate     Kind = "rate"
	Choice   Kind = "choice"
	// Word is a name that only the machine can check.
	Word Kind = "name"
)

// Parameter describes one setting of a scheme.
type Parameter struct {
	Name string
	Kind Kind
	// Default is written as a user would write it. When it is empty the parameter may stay unset.
	Default string
	Help    string
	Choices []string
	// A number, a time or a rate must be above 0, unless AllowZero. A number is at most Max, if that is set.
	AllowZero bool
	Max       float64
	// PerPort lets a link give its ports a value of their own. Only port halves may read such a
	// parameter, it must leave the objective as it is, and the port half must be Tunable. A Duration of this
	// kind is taken for a period of the port's work, which verdicts then allow time for.
	PerPort bool
	// Parse, if set, takes the place of the Kind's own check. It returns the text that Values is to keep,
	// which the Kind's getter must be able to read. Its error follows the parameter's name.
	Parse func(text string) (string, error)
}

// Tunable is a port half whose PerPort parameters can change while it runs. It keeps what it knows.
type Tunable interface {
	Tune(values Values, now units.Time)
}

// Values holds a scheme's checked parameters, by name. Its getters return zero for an unset one.
type Values map[string]string

// Has reports whether the parameter is set.
func (v Values) Has(name string) bool { return v[name] != "" }

// Bool reads a Bool parameter.
func (v Values) Bool(name string) bool { return v[name] == "true" }

// Float reads a Float parameter.
func (v Values) Float(name string) float64 {
	number, _ := strconv.ParseFloat(v[name], 64)
	return number
}

// Duration reads a Duration parameter.
func (v Values) Duration(name string) time.Duration {
	span, _ := units.ParseDuration(v[name])
	return span
}

// Rate reads a Rate parameter.
func (v Values) Rate(name string) units.Rate {
	rate, _ := units.ParseRate(v[name])
	return rate
}

// Defaults is the scheme's parameters before the user sets any.
func (d *Descriptor) Defaults() Values {
	values := Values{}
	for _, parameter := range d.Parameters {
		if parameter.Default != "" {
			values[parameter.Name] = parameter.Default
		}
	}
	return values
}

// Set checks one parameter as the user wrote it, and stores it in values.
func (d *Descriptor) Set(values Values, name, text string) error {
	var names []string
	for _, parameter := range d.Parameters {
		if parameter.Name == name {
			value, err := parameter.check(text)
			if err != nil {
				return fmt.Errorf("%s %w", name, err)
			}
			values[name] = value
			return nil
		}
		names = append(names, parameter.Name)
	}
	if len(names) == 0 {
		return fmt.Errorf("unknown parameter %q: %s takes none", name, d.Name)
	}
	return fmt.Errorf("unknown parameter %q of %s; %s", name, d.Name, suggest.Hint(name, names))
}

// shortestSpan keeps a scheme's timer from starving its port.
const shortestSpan = 10 * time.Microsecond

var wordPattern = regexp.MustCompile(`^\w{1,15}$`)

// check returns text in the form that Values keeps.
func (p Parameter) check(text string) (string, error) {
	if p.Parse != nil {
		return p.Parse(text)
	}
	switch p.Kind {
	case Bool:
		switch strings.ToLower(text) {
		case "true", "yes", "on":
			return "true", nil
		case "false", "no", "off":
			return "false", nil
		}
		return "", fmt.Errorf("%q is neither true nor false", text)
	case Float:
		return p.checkNumber(text)
	case Duration:
		span, err := units.ParseDuration(text)
		if err == nil && span < shortestSpan && (span != 0 || !p.AllowZero) {
			err = fmt.Errorf("%q is too short; write at least %v", text, shortestSpan)
		}
		return span.String(), err
	case Rate:
		rate, err := units.ParseRate(text)
		if p.AllowZero && p.Default == "" && strings.EqualFold(text, "none") {
			rate = 0 // Which is what such a parameter reads as when it is not given.
		}
		if err == nil && (!rate.Finite() || rate == 0 && !p.AllowZero) {
			err = fmt.Errorf("%q is out of range; write a rate such as 100kbit/s", text)
		}
		return rate.Exact(), err
	case Word:
		if !wordPattern.MatchString(text) {
			return "", fmt.Errorf("%q is not a name; write up to 15 letters, digits or underscores, such as %s", text, p.Default)
		}
	case Choice:
		if !slices.Contains(p.Choices, text) {
			return "", fmt.Errorf("%q is unknown; %s", text, suggest.Hint(text, p.Choices))
		}
	}
	return text, nil
}

func (p Parameter) checkNumber(text string) (string, error) {
	digits, percent := strings.CutSuffix(text, "%")
	number, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if percent {
		number /= 100
	}
	switch {
	case err != nil || math.IsNaN(number) || math.IsInf(number, 0):
		return "", fmt.Errorf("%q is not a number; write one such as 0.5", text)
	case number < 0:
		return "", fmt.Errorf("%q must not be negative", text)
	case number == 0 && !p.AllowZero:
		return "", fmt.Errorf("%q must be above 0", text)
	case p.Max > 0 && number > p.Max:
		return "", fmt.Errorf("%q must be at most %g", text, p.Max)
	}
	return strconv.FormatFloat(number, 'g', -1, 64), nil
}

// Clone is a copy that may be changed.
func (v Values) Clone() Values {
	clone := Values{}
	maps.Copy(clone, v)
	return clone
}
