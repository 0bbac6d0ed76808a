package spec

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"fairnet/internal/text/suggest"
	"fairnet/units"
)

// DisciplineName names a queue discipline.
type DisciplineName string

// The queue disciplines.
const (
	FIFO    DisciplineName = ""
	FQ      DisciplineName = "fq"
	CoDel   DisciplineName = "codel"
	FQCoDel DisciplineName = "fq_codel"
	PIE     DisciplineName = "pie"
)

func (n DisciplineName) String() string { return cmp.Or(string(n), "fifo") }

// Discipline is a queue discipline with its parameters. The zero Discipline is fifo.
type Discipline struct {
	Name DisciplineName
	// Target is the wait that CoDel or PIE aims at, and Interval how long CoDel bears a longer one.
	Target, Interval time.Duration
	// Quantum is what a flow may send in its turn. Flows is the number of queues that flows are hashed
	// into, or 0 for one each.
	Quantum units.Size
	Flows   int
	// The rest is PIE's: T_UPDATE, MAX_BURST, α and β in hertz, and mark_ecnth.
	Update, MaxBurst time.Duration
	Alpha, Beta      float64
	MarkBelow        units.Fraction
}

// Signals reports whether the discipline drops or marks packets before the queue is full.
func (d Discipline) Signals() bool { return d.Target > 0 }

// disciplines holds the defaults, which are those of RFCs 8289, 8290 and 8033.
var disciplines = []Discipline{
	{Name: FIFO},
	{Name: FQ, Quantum: 1514},
	{Name: CoDel, Target: 5 * time.Millisecond, Interval: 100 * time.Millisecond},
	{Name: FQCoDel, Target: 5 * time.Millisecond, Interval: 100 * time.Millisecond, Quantum: 1514},
	{Name: PIE, Target: 15 * time.Millisecond, Update: 15 * time.Millisecond, MaxBurst: 150 * time.Millisecond, Alpha: 0.125, Beta: 1.25, MarkBelow: 0.1},
}

// ParseDiscipline gives the discipline of a name, with its defaults.
func ParseDiscipline(text string) (Discipline, error) {
	return byName(text, disciplines, func(d Discipline) string { return d.Name.String() })
}

type disciplineParameter struct {
	name string
	of   []DisciplineName
	set  func(d *Discipline, text string) error
	get  func(d *Discipline) string
}

func parameter[V cmp.Ordered](name string, parse func(string) (V, error), least, most V, field func(*Discipline) *V, of ...DisciplineName) disciplineParameter {
	set := func(d *Discipline, text string) error {
		value, err := parse(text)
		if err == nil && (value < least || value > most) {
			err = fmt.Errorf("must be from %v to %v", least, most)
		}
		*field(d) = value
		return err
	}
	return disciplineParameter{name, of, set, func(d *Discipline) string { return exactly(*field(d)) }}
}

// exactly writes a value without the rounding of its String method.
func exactly[V cmp.Ordered](value V) string {
	switch v := any(value).(type) {
	case units.Size:
		return fmt.Sprint(int64(v), "B")
	case units.Fraction:
		return fmt.Sprintf("%.15g%%", 100*float64(v))
	}
	return fmt.Sprint(value)
}

func parseWhole(text string) (int, error) {
	number, err := units.ParseNumber(text)
	if err == nil && number != math.Trunc(number) {
		err = fmt.Errorf("%s is not a whole number", units.Quote(text))
	}
	return int(min(number, math.MaxInt32)), err
}

var disciplineParameters = []disciplineParameter{
	parameter("target", units.ParseDuration, time.Microsecond, MaxDelay, func(d *Discipline) *time.Duration { return &d.Target }, CoDel, FQCoDel, PIE),
	parameter("interval", units.ParseDuration, time.Microsecond, MaxDelay, func(d *Discipline) *time.Duration { return &d.Interval }, CoDel, FQCoDel),
	parameter("quantum", units.ParseBytes, 64, 1_000_000, func(d *Discipline) *units.Size { return &d.Quantum }, FQ, FQCoDel),
	parameter("flows", parseWhole, 0, 65536, func(d *Discipline) *int { return &d.Flows }, FQ, FQCoDel),
	parameter("tupdate", units.ParseDuration, 10*time.Microsecond, MaxDelay, func(d *Discipline) *time.Duration { return &d.Update }, PIE),
	parameter("max_burst", units.ParseDuration, 0, time.Minute, func(d *Discipline) *time.Duration { return &d.MaxBurst }, PIE),
	parameter("alpha", units.ParseNumber, 0.001, 100_000, func(d *Discipline) *float64 { return &d.Alpha }, PIE),
	parameter("beta", units.ParseNumber, 0, 100_000, func(d *Discipline) *float64 { return &d.Beta }, PIE),
	parameter("mark_below", units.ParseChance, 0, 1, func(d *Discipline) *units.Fraction { return &d.MarkBelow }, PIE),
}

// DisciplineParameters names the parameters of every discipline.
func DisciplineParameters() (names []string) {
	for _, p := range disciplineParameters {
		names = append(names, p.name)
	}
	return names
}

// Set gives a parameter the value of some text.
func (d *Discipline) Set(name, text string) error {
	var known []string
	for _, p := range disciplineParameters {
		if !slices.Contains(p.of, d.Name) {
			continue
		}
		if known = append(known, p.name); p.name == name {
			if err := p.set(d, text); err != nil {
				return fmt.Errorf("%s %w", name, err)
			}
			return nil
		}
	}
	return fmt.Errorf("%v has no parameter %s; %s", d.Name, units.Quote(name), suggest.HintOr(name, known, "it has "+cmp.Or(strings.Join(known, ", "), "none")))
}

// MarshalYAML writes the name and every parameter.
func (d Discipline) MarshalYAML() (any, error) {
	keys := map[string]string{"name": d.Name.String()}
	for _, p := range disciplineParameters {
		if slices.Contains(p.of, d.Name) {
			keys[p.name] = p.get(&d)
		}
	}
	return keys, nil
}

// UnmarshalYAML reads a name, or a mapping with a name and parameters.
func (d *Discipline) UnmarshalYAML(decode func(any) error) (err error) {
	var name string
	var keys map[string]string
	if decode(&name) != nil {
		if err := decode(&keys); err != nil {
			return err
		}
		if name = keys["name"]; name == "" {
			return errors.New("discipline needs a name, such as {name: codel, target: 5ms}")
		}
		delete(keys, "name")
	}
	*d, err = ParseDiscipline(name)
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		if err == nil {
			err = d.Set(key, keys[key])
		}
	}
	if err != nil {
		return fmt.Errorf("discipline %w", err)
	}
	return nil
}
