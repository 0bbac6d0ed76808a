package scripted

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.starlark.net/starlark"

	"fairnet/scheme"
	"fairnet/units"
)

// These top-level names hold what users may set.
const (
	parametersName = "parameters"
	intervalName   = "interval"
)

// parameter is an entry of a script's parameters.
type parameter struct {
	scheme.Parameter
	// whole says that the default is an int, and so is any whole number that a user gives.
	whole bool
}

var namePattern = regexp.MustCompile(`^[A-Za-z]\w*$`)

// longestWord bounds a name, and a parameter that is a word.
const longestWord = 40

func isName(text string) bool { return len(text) <= longestWord && namePattern.MatchString(text) }

func (s *Script) readParameters(m *machine) (faults Errors) {
	globals := m.globals
	declared, isDict := cmp.Or[starlark.Value](m.declared, new(starlark.Dict)).(*starlark.Dict)
	if !isDict || globals[parametersName] != nil && m.declared == nil {
		return Errors{s.errorAt(parametersName, `parameters must be a dict of defaults, on a line of its own such as parameters = {"gain": 1.0}`)}
	}
	add := func(at, name string, value starlark.Value) {
		p, err := parameterFor(name, value)
		if err != nil {
			faults = append(faults, s.errorAt(at, "parameter %s %v", units.Quote(name), err))
		}
		p.Help, p.PerPort = cmp.Or(s.outline.help[name], p.Help), s.outline.elsewhere[name] || !s.outline.atSources[name] || name == intervalName
		s.parameters = append(s.parameters, p)
	}
	for key, value := range declared.Entries() {
		if name, _ := starlark.AsString(key); isName(name) && name != "name" {
			add(parametersName, name, value)
		} else {
			faults = append(faults, s.errorAt(parametersName, `%s cannot name a parameter; write a letter and then letters, digits or _, other than "name"`, show(key)))
		}
	}
	listed, ticks := slices.ContainsFunc(s.parameters, func(p parameter) bool { return p.Name == intervalName }), globals[signatures[tick].name] != nil
	switch interval := globals[intervalName]; {
	case interval != nil && listed:
		faults = append(faults, s.errorAt(intervalName, "interval is among the parameters too; keep one of the two"))
	case interval != nil && !ticks && !s.outline.used[intervalName]:
		faults = append(faults, s.errorAt(intervalName, "interval is the time between ticks, but the script has no def %v", signatures[tick]))
	case interval != nil:
		add(intervalName, intervalName, interval)
	case ticks && !listed:
		s.parameters = append(s.parameters, parameter{Parameter: scheme.Parameter{
			Name: intervalName, Kind: scheme.Duration, Parse: parseInterval, PerPort: true, Help: "the time between ticks; control_interval when unset",
		}})
	}
	return faults
}

// parameterFor takes a parameter's kind from its default.
func parameterFor(name string, value starlark.Value) (p parameter, err error) {
	p.Name = name
	switch value := value.(type) {
	case starlark.Bool:
		p.Kind, p.Default = scheme.Bool, strconv.FormatBool(bool(value))
	case starlark.Int:
		p.Kind, p.Default, p.Parse, p.whole = scheme.Float, value.String(), parseNumber, true
	case starlark.Float:
		p.Kind, p.Default, p.Parse = scheme.Float, value.String(), parseNumber
	case starlark.String:
		p.Kind, p.Default, p.Parse = scheme.Word, string(value), parseWord
		if _, err := strconv.ParseFloat(p.Default, 64); err != nil && p.Default != "" && p.Default[0] >= '0' && p.Default[0] <= '9' {
			p.Kind, p.Parse = scheme.Float, parseLike(p.Default)
		}
	case *starlark.List:
		for item := range value.Elements() {
			word, _ := starlark.AsString(item)
			if _, err := parseWord(word); err != nil {
				return p, errors.New(`may be a list only of words to choose from, such as ["fast", "slow"]`)
			}
			p.Kind, p.Default, p.Choices = scheme.Choice, cmp.Or(p.Default, word), append(p.Choices, word)
		}
	}
	if name == intervalName {
		p.Kind, p.Parse, p.Help = scheme.Duration, parseInterval, "the time between ticks"
	}
	if p.Kind == "" {
		return p, fmt.Errorf("needs a default that is a number, True or False, a word, or a list of words, not %s", show(value))
	}
	if p.Parse != nil {
		p.Default, err = p.Parse(p.Default)
	}
	return p, err
}

// parseNumber takes a time for its seconds, and a rate for its bit/s.
func parseNumber(text string) (string, error) {
	digits, percent := strings.CutSuffix(text, "%")
	number, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if percent {
		number /= 100
	} else if span, notSpan := units.ParseDuration(text); err != nil && notSpan == nil {
		number, err = span.Seconds(), nil
	} else if rate, notRate := units.ParseRate(text); err != nil && notRate == nil {
		number, err = float64(rate), nil
	}
	if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
		return "", fmt.Errorf("%s is not a finite number, or a time or a rate of 0 or more; write one such as 0.5, 20ms or 5Mbit/s", units.Quote(text))
	}
	return strconv.FormatFloat(number, 'g', -1, 64), nil
}

// parseLike is parseNumber, but where the default is a time or a rate it refuses any other unit.
func parseLike(declared string) func(string) (string, error) {
	want := measureOf(declared)
	return func(text string) (string, error) {
		if got := measureOf(text); got != "" && got != want && want != percentage {
			return "", fmt.Errorf("%s is %s; write %s, such as %s", units.Quote(text), got, want, declared)
		}
		return parseNumber(text)
	}
}

const percentage = "a percentage"

// measureOf names what a number's unit makes of it, and is empty if it has none.
func measureOf(text string) string {
	if _, err := strconv.ParseFloat(strings.TrimSpace(text), 64); err == nil {
		return ""
	} else if _, err := units.ParseDuration(text); err == nil {
		return "a time"
	} else if _, err := units.ParseRate(text); err == nil {
		return "a rate"
	} else if strings.HasSuffix(text, "%") {
		return percentage
	}
	return ""
}

// shortestInterval keeps a script's ticks from starving its port.
const shortestInterval = 100 * time.Microsecond

func parseInterval(text string) (string, error) {
	span, err := units.ParseDuration(text)
	if seconds, notNumber := strconv.ParseFloat(text, 64); notNumber == nil && seconds >= 0 && seconds < 1e6 {
		span, err = units.Seconds(seconds).Duration(), nil
	}
	if err != nil || span < shortestInterval || span > time.Hour {
		return "", fmt.Errorf("%s must be a time from %v to 1h, such as 0.01 or 10ms", units.Quote(text), shortestInterval)
	}
	return span.String(), nil
}

var wordPattern = regexp.MustCompile(`^[\w.-]+$`)

func parseWord(text string) (string, error) {
	if len(text) > longestWord || !wordPattern.MatchString(text) {
		return "", fmt.Errorf("%s is not a word; write up to 40 letters, digits, dots, _ or -", units.Quote(text))
	}
	return text, nil
}

// valueIn is the parameter as a script sees it.
func (p *parameter) valueIn(values scheme.Values) starlark.Value {
	switch number := values.Float(p.Name); {
	case p.Kind == scheme.Bool:
		return starlark.Bool(values.Bool(p.Name))
	case p.Kind == scheme.Duration:
		return starlark.Float(values.Duration(p.Name).Seconds())
	case p.Kind != scheme.Float:
		return starlark.String(values[p.Name])
	case p.whole && number == math.Trunc(number) && math.Abs(number) < 1<<53:
		return starlark.MakeInt64(int64(number))
	default:
		return starlark.Float(number)
	}
}

// chosen stands between a script's defaults and its name for them, so that even its top level sees what
// the user has set. Before the parameters are known, it makes the same of the defaults alone.
func (m *machine) chosen(declared starlark.Value) (starlark.Value, error) {
	defaults, isDict := declared.(*starlark.Dict)
	if m.declared = declared; !isDict {
		return declared, nil
	}
	chosen := starlark.NewDict(defaults.Len())
	for key, value := range defaults.Entries() {
		name, _ := starlark.AsString(key)
		_ = chosen.SetKey(key, m.valueOf(name, value)) // The key has been in a dict.
	}
	chosen.Freeze()
	return chosen, nil
}

// chosenInterval does the same for a top-level interval.
func (m *machine) chosenInterval(declared starlark.Value) (starlark.Value, error) {
	return m.valueOf(intervalName, declared), nil
}

func (m *machine) valueOf(name string, declared starlark.Value) starlark.Value {
	p, err := parameterFor(name, declared)
	if err != nil {
		return declared // readParameters says what is wrong with it.
	}
	return p.valueIn(scheme.Values{name: cmp.Or(m.values[name], p.Default)})
}
