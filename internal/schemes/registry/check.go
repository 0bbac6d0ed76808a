package registry

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"

	"fairnet/internal/spec"
	"fairnet/scheme"
	"fairnet/units"
)

// Names end up in NAME:key=value, in lists with commas, in the keys of --set and in metrics' labels.
var (
	schemeName    = regexp.MustCompile(`^[A-Za-z][\w-]{0,39}$`)
	parameterName = regexp.MustCompile(`^[A-Za-z]\w{0,39}$`)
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
	c.require(schemeName.MatchString(c.Name), "Name must be a letter and then up to 39 letters, digits, _ or -")
	c.require(c.Summary != "" && !strings.Contains(c.Summary, "\n"), "Summary must be one line that says what the scheme does")
	c.require(c.NewPort != nil, "NewPort is nil; it must make the scheme's half at a port")
	c.require(c.NewSource != nil || c.Kernel != nil, "NewSource is nil; it must make the scheme's half at a source")
	c.require(c.Signal >= scheme.Flagged && c.Signal <= scheme.Acknowledged, "Signal %d is not one of package scheme's", c.Signal)
	c.require(c.Judge.Tolerance >= 0 && c.Judge.Tolerance <= 1, "Judge.Tolerance must be from 0 to 1")
	c.require(c.Judge.Fairness >= 0 && c.Judge.Fairness <= 1, "Judge.Fairness must be from 0 to 1")
	c.require(c.Promises.Converges >= 0 && c.Promises.Converges <= 1, "Promises.Converges must be from 0 to 1")
	c.parameters()
	if len(c.faults) == 0 && c.Kernel == nil {
		c.halves()
	}
	return c.faults
}

func (c *inspection) parameters() {
	kinds, seen := []scheme.Kind{scheme.Boolean, scheme.Real, scheme.Span, scheme.Choice, scheme.Word}, map[string]bool{}
	for _, p := range c.Parameters {
		name := units.Quote(p.Name)
		c.require(parameterName.MatchString(p.Name), "parameter %s: its Name must be a letter and then up to 39 letters, digits or _", name)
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
	network, link, values := spec.DefaultNetwork(), spec.DefaultLink(), c.Defaults()
	const capacity units.Rate = 100e6
	if c.CheckParameters != nil {
		facts := scheme.Facts{Network: network, LongestRoundTrip: network.ControlInterval / 10, HighestUtilization: link.Utilization}
		if err := c.CheckParameters(values, facts); err != nil {
			// A parameter with no default may be one that the user must give.
			needsMore := slices.ContainsFunc(c.Parameters, func(p scheme.Parameter) bool { return p.Default == "" })
			c.require(needsMore, "CheckParameters refuses the default parameters: %v", err)
			return
		}
	}
	step = "NewPort"
	port := c.NewPort(scheme.PortConfig{
		Values: values, Network: network, Capacity: scheme.Capacity{Raw: capacity, Utilization: link.Utilization}, Random: rand.New(rand.NewPCG(1, 1)),
	})
	if c.require(port != nil, "NewPort returned nil") {
		c.require(!c.Calls || is[scheme.Caller](port), "Calls is set, so the port half must be a scheme.Caller, and %T is not", port)
		c.require(c.Calls || !is[scheme.Caller](port), "%T is a scheme.Caller, but Call is never used unless Calls is set", port)
		c.require(len(perPort(c.Descriptor)) == 0 || is[scheme.Tunable](port), "a parameter is PerPort, so the port half must be scheme.Tunable, and %T is not", port)
	}
	step = "NewSource"
	source := c.NewSource(scheme.SourceConfig{
		Values: values, Network: network, Demand: spec.Demand{Peak: units.Unlimited, Weight: 1}, Hops: 1, LineRate: capacity,
	})
	if c.require(source != nil, "NewSource returned nil") {
		c.require(c.Signal != scheme.Circulating || is[scheme.Circulator](source), "Signal is Circulating, so the source half must be a scheme.Circulator, and %T is not", source)
		c.require(c.Signal != scheme.Acknowledged || is[scheme.Window](source), "Signal is Acknowledged, so the source half must be a scheme.Window, and %T is not", source)
	}
}

func is[Interface any](half any) bool {
	_, ok := half.(Interface)
	return ok
}
