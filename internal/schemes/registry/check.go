package registry

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"

	"fairnet/scheme"
	"fairnet/units"
)

// ValidName reports whether a scheme may have this name. Scenarios are read in lower case.
func ValidName(name string) bool { return schemeName().MatchString(name) }

// Names end up in NAME:key=value, in lists with commas, in the keys of --set and in metrics' labels.
// Compiling these would slow the start of every daemon.
var (
	schemeName    = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[a-z][a-z0-9_-]{0,39}$`) })
	parameterName = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[A-Za-z]\w{0,39}$`) })
)

type inspection struct {
	*scheme.Descriptor
	faults []error
}

func (c *inspection) require(holds bool, format string, arguments ...any) bool {
	if !holds {
		c.faults = append(c.faults, fmt.Errorf(format, arguments...))
	}
	return holds
}

// Check lists what would keep a scheme from running. It makes one half of each kind to look at.
func Check(descriptor *scheme.Descriptor) []error {
	c := &inspection{Descriptor: descriptor}
	c.require(ValidName(c.Name), "Name must be a letter and then up to 39 letters, digits, _ or -, all in lower case")
	c.require(c.Summary != "" && !strings.Contains(c.Summary, "\n"), "Summary must be one line that says what the scheme does")
	c.require(c.NewPort != nil, "NewPort is nil; it must make the scheme's half at a port")
	c.require(c.NewSource != nil, "NewSource is nil; it must make the scheme's half at a source")
	c.require(c.Signal >= scheme.Flagged && c.Signal <= scheme.Acknowledged, "Signal %d is not one of package scheme's", c.Signal)
	c.require(c.Judge.Tolerance >= 0 && c.Judge.Tolerance <= 1, "Judge.Tolerance must be from 0 to 1")
	c.require(c.Judge.Fairness >= 0 && c.Judge.Fairness <= 1, "Judge.Fairness must be from 0 to 1")
	c.require(c.Promises.Converges >= 0 && c.Promises.Converges <= 1, "Promises.Converges must be from 0 to 1")
	c.parameters()
	if len(c.faults) == 0 {
		c.halves()
	}
	return c.faults
}

func (c *inspection) parameters() {
	kinds, seen := []scheme.Kind{scheme.Bool, scheme.Float, scheme.Duration, scheme.Rate, scheme.Choice, scheme.Word}, map[string]bool{}
	for _, p := range c.Parameters {
		name := units.Quote(p.Name)
		c.require(parameterName().MatchString(p.Name), "parameter %s: its Name must be a letter and then up to 39 letters, digits or _", name)
		c.require(p.Name != "name", "parameter %s: a scenario uses that key for the algorithm itself; choose another Name", name)
		c.require(!seen[p.Name], "parameter %s is listed twice", name)
		c.require(slices.Contains(kinds, p.Kind), "parameter %s: Kind %q is not one of package scheme's", name, p.Kind)
		c.require((p.Kind == scheme.Choice) == (len(p.Choices) > 0), "parameter %s: Kind Choice and a list of Choices go together", name)
		if p.Default != "" && !seen[p.Name] {
			err := c.Set(scheme.Values{}, p.Name, p.Default)
			c.require(err == nil, "the Default of %v", err)
		}
		seen[p.Name] = true
	}
	for _, name := range slices.Sorted(maps.Keys(c.Promises.Given)) {
		err := c.Set(scheme.Values{}, name, c.Promises.Given[name])
		c.require(err == nil, "Promises.Given: %v", err)
	}
}

// halves tries the scheme's defaults on an ordinary network.
func (c *inspection) halves() {
	step := "CheckParameters"
	defer func() {
		cause := recover()
		c.require(cause == nil, "%s panicked under the default parameters: %v", step, cause)
	}()
	network, values := scheme.DefaultNetwork(), c.Defaults()
	if c.CheckParameters != nil {
		facts := scheme.Facts{Network: network, LongestRoundTrip: network.ControlInterval / 10, HighestUtilization: trialCapacity.Utilization}
		if err := c.CheckParameters(values, facts); err != nil {
			// A parameter with no default may be one that the user must give.
			needsMore := slices.ContainsFunc(c.Parameters, func(p scheme.Parameter) bool { return p.Default == "" })
			c.require(needsMore, "CheckParameters refuses the default parameters: %v", err)
			return
		}
	}
	step = "Objective"
	c.objective(Objective(c.Descriptor, values))
	step = "NewPort"
	port := c.NewPort(trialPort(values))
	if c.require(port != nil, "NewPort returned nil") {
		c.misfits(port, true)
		c.require(!c.Backward || is[scheme.BackwardPort](port), "Backward is set, so the port half must be a scheme.BackwardPort, and %T is not", port)
		c.require(c.Backward || !is[scheme.BackwardPort](port), "%T is a scheme.BackwardPort, but its Backward is never used unless Descriptor.Backward is set", port)
		c.require(len(perPort(c.Descriptor)) == 0 || is[scheme.Tunable](port), "a parameter is PerPort, so the port half must be scheme.Tunable, and %T is not", port)
	}
	step = "NewSource"
	source := c.NewSource(scheme.SourceConfig{
		Values: values, Network: network, Demand: scheme.Demand{Peak: units.Unlimited, Weight: 1}, Hops: 1, LineRate: trialCapacity.Raw, Log: unheard,
	})
	if c.require(source != nil, "NewSource returned nil") {
		c.misfits(source, false)
		c.require(c.Signal != scheme.Circulating || is[scheme.Circulator](source), "Signal is Circulating, so the source half must be a scheme.Circulator, and %T is not", source)
		c.require(c.Signal != scheme.Acknowledged || is[scheme.Window](source), "Signal is Acknowledged, so the source half must be a scheme.Window, and %T is not", source)
	}
}

func (c *inspection) objective(o scheme.Objective) {
	c.require(o.Counts >= scheme.DataOnly && o.Counts <= scheme.BothWays, "Objective.Counts %d is not one of package scheme's", o.Counts)
	c.require(o.Step >= 0 && o.Step.Finite(), "Objective.Step must be a rate, or 0")
	if o.Level != nil {
		level := o.Level(scheme.PortLoad{Capacity: trialCapacity, Rising: 1, Weight: 1})
		c.require(level > 0 && level.Finite(), "Objective.Level gives %g to one flow alone on a port; it must give a rate above 0", float64(level))
	}
}

var trialCapacity = scheme.Capacity{Raw: 100e6, Utilization: 0.95}

func unheard(string, ...any) {}

func trialPort(values scheme.Values) scheme.PortConfig {
	return scheme.PortConfig{Values: values, Network: scheme.DefaultNetwork(), Capacity: trialCapacity, Random: rand.New(rand.NewPCG(1, 1)), Log: unheard}
}

// PortLacks reports whether an algorithm's port half is without some optional interface. If making one
// panics, the run will say so.
func PortLacks[Interface any](a Algorithm) bool {
	defer func() { _ = recover() }()
	return !is[Interface](a.Scheme.NewPort(trialPort(a.Values)))
}

// misfits finds the optional methods that a half has by name but not by signature, which would never be called.
// The names are constants, since the linker would otherwise keep every method of the program.
func (c *inspection) misfits(half any, atPort bool) {
	of := reflect.ValueOf(half)
	check := func(method reflect.Value, wanted reflect.Type) {
		c.require(!method.IsValid() || of.Type().Implements(wanted), "%T has a method of %v, but not the whole interface as package scheme declares it", half, wanted)
	}
	check(of.MethodByName("Tick"), reflect.TypeFor[scheme.Timed]())
	if !atPort {
		check(of.MethodByName("SetControlInterval"), reflect.TypeFor[scheme.IntervalWatcher]())
		check(of.MethodByName("TCP"), reflect.TypeFor[scheme.TCPSource]())
		return
	}
	check(of.MethodByName("State"), reflect.TypeFor[scheme.Reporter]())
	check(of.MethodByName("Scramble"), reflect.TypeFor[scheme.Scrambler]())
	check(of.MethodByName("Feedback"), reflect.TypeFor[scheme.FeedbackWatcher]())
	check(of.MethodByName("QueueChanged"), reflect.TypeFor[scheme.QueueWatcher]())
	check(of.MethodByName("Leave"), reflect.TypeFor[scheme.Leaver]())
	check(of.MethodByName("Notify"), reflect.TypeFor[scheme.Notifier]())
}

func is[Interface any](half any) bool {
	_, ok := half.(Interface)
	return ok
}
