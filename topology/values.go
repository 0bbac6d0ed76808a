package topology

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/unicode/norm"

	"fairnet/internal/spec"
	"fairnet/units"
)

// parser reads one value. Its error reads well after the name of the key.
type parser[V any] func(text string) (V, error)

func readValue[V any](r *reader, f field, parse parser[V]) (value V, ok bool) {
	if f.value.Kind != yaml.ScalarNode {
		r.fail(f.value, "%s takes one value, not a list or a mapping", f.key)
		return value, false
	}
	value, err := parse(f.value.Value)
	if err != nil {
		r.fail(f.value, "%s %v", f.key, err)
	}
	return value, err == nil
}

// plain is a key whose value goes straight into a field.
func plain[T, V any](name string, parse parser[V], target func(*T) *V) key[T] {
	return key[T]{name, func(r *reader, f field, into *T) {
		if value, ok := readValue(r, f, parse); ok {
			*target(into) = value
		}
	}}
}

// checked narrows a parser by a check that daemon configs share.
func checked[V any](parse parser[V], check func(V) error) parser[V] {
	return func(text string) (V, error) {
		value, err := parse(text)
		if err == nil {
			err = check(value)
		}
		return value, err
	}
}

// within narrows a parser to a range.
func within[V ~int64 | ~float64](parse parser[V], least, most V) parser[V] {
	return func(text string) (V, error) {
		value, err := parse(text)
		switch {
		case err == nil && value < least:
			err = fmt.Errorf("%s is too small; the least is %v", units.Quote(text), least)
		case err == nil && value > most:
			err = fmt.Errorf("%s is too large; the limit is %v", units.Quote(text), most)
		}
		return value, err
	}
}

var (
	parseInterval   = within(units.ParseDuration, time.Microsecond, units.Forever)
	parsePacketSize = within(units.ParseBytes, 1, spec.MaxPacketSize)
	parseFiniteRate = within(units.ParseRate, 0, MaxCapacity)
	parseShare      = within(units.ParseFraction, 1e-6, 1)
)

// ParseDelay reads the delay of a link.
func ParseDelay(text string) (time.Duration, error) {
	return checked(units.ParseDuration, spec.CheckDelay)(text)
}

// fromScenario takes back a setting of a link's or a flow's own, which a default or an earlier event gave it.
const fromScenario = "scenario"

func parseOwnInterval(text string) (time.Duration, error) {
	if strings.EqualFold(text, fromScenario) {
		return 0, nil
	}
	return parseInterval(text)
}

func parseTime(text string) (units.Time, error) {
	span, err := units.ParseDuration(text)
	return units.Time(span), err
}

func parseCount(most int) parser[int] {
	return func(text string) (int, error) {
		value, err := units.ParseNumber(text)
		switch {
		case err != nil:
			return 0, err
		case value != math.Trunc(value) || value < 1:
			return 0, fmt.Errorf("%s is not a whole number of at least 1", units.Quote(text))
		case value > float64(most):
			return 0, fmt.Errorf("%s is too large; the limit is %d", units.Quote(text), most)
		}
		return int(value), nil
	}
}

func parseSeed(text string) (uint64, error) {
	seed, err := strconv.ParseUint(strings.TrimSuffix(strings.ReplaceAll(strings.TrimSpace(text), "_", ""), ".0"), 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%s is not a whole number from 0 to %d", units.Quote(text), uint64(math.MaxUint64))
	}
	return seed, nil
}

func parseBool(text string) (bool, error) {
	switch strings.ToLower(strings.TrimSpace(text)) {
	case "true", "yes", "on":
		return true, nil
	case "false", "no", "off":
		return false, nil
	}
	return false, fmt.Errorf("%s is neither true nor false", units.Quote(text))
}

func parseDegrees(most float64) parser[float64] {
	return func(text string) (float64, error) {
		digits, negative := strings.CutPrefix(strings.TrimSpace(text), "-")
		value, err := within(units.ParseNumber, 0, most)(digits)
		if negative {
			value = -value
		}
		return value, err
	}
}

// ParseText reads free text, such as a flow's name. Composed and decomposed accents look alike, so they are made alike.
func ParseText(text string) (string, error) {
	switch {
	case strings.TrimSpace(text) == "":
		return "", errors.New("is empty")
	case len(text) > maxNameLength:
		return "", fmt.Errorf("%s is longer than the limit of %d bytes", units.Quote(text), maxNameLength)
	case strings.ContainsFunc(text, unicode.IsControl):
		return "", fmt.Errorf("%s holds a tab or another control character; remove it", units.Quote(text))
	}
	return norm.NFC.String(strings.TrimSpace(text)), nil
}

func parseSwitchName(text string) (string, error) {
	if strings.Contains(text, ">") {
		return "", fmt.Errorf("%s holds \">\", which is kept for ports such as a>b; choose another name", units.Quote(text))
	}
	return ParseText(text)
}

func parseChoice[V ~string](choices ...V) parser[V] {
	return func(text string) (V, error) {
		var names []string
		for _, choice := range choices {
			if strings.EqualFold(text, string(choice)) {
				return choice, nil
			}
			names = append(names, string(choice))
		}
		return "", fmt.Errorf("%s is unknown; use one of %s", units.Quote(text), strings.Join(names, ", "))
	}
}

func isNone(node *yaml.Node) bool { return strings.EqualFold(node.Value, "none") }
