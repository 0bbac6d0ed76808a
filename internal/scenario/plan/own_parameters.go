package plan

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"fairnet/internal/spec"
	"fairnet/scheme"
	"fairnet/topology"
)

// written checks links' own parameters one by one, where they were written.
func (c *checker) written(parameters []topology.Parameter) {
	for _, parameter := range parameters {
		err := c.Schemes.CheckPerPort(c.Scheme, parameter.Key)
		if err == nil && parameter.Value != "" {
			err = c.Scheme.Set(scheme.Values{}, parameter.Key, parameter.Value)
		}
		if err != nil && len(c.problems) < mostProblems {
			c.tell(fmt.Sprint("parameter ", parameter), parameter.Place, "parameters: "+err.Error())
		}
	}
}

// noteMix remembers the first place at which a port has some set of parameters.
func (c *checker) noteMix(own spec.Parameters, place topology.Place) {
	if _, known := c.mixes[own]; own != "" && !known {
		c.mixes[own] = place
	}
}

// checkMixes has the scheme check each such set as a whole, once the facts are in.
func (c *checker) checkMixes() {
	check := c.Scheme.CheckParameters
	if check == nil || check(c.Values.Clone(), c.facts) != nil {
		return
	}
	for _, own := range slices.Sorted(maps.Keys(c.mixes)) {
		if values, err := c.common.AtPort(own); err != nil {
			continue // It was refused where it was written.
		} else if err = check(values, c.facts); err != nil {
			c.tell("parameters "+err.Error(), c.mixes[own], fmt.Sprintf("parameters: %s: %v", c.Scheme.Name, err))
		}
	}
}

// OwnParameters is those of one port, for the summary.
func (p *Plan) OwnParameters(link *spec.Link) map[string]json.RawMessage {
	if link.Parameters == "" {
		return nil
	}
	values, _ := p.common.AtPort(link.Parameters) // They were checked.
	return p.asJSON(values, slices.Collect(maps.Keys(link.Parameters.Map())))
}

func (p *Plan) asJSON(values scheme.Values, names []string) map[string]json.RawMessage {
	given := map[string]json.RawMessage{}
	for _, parameter := range p.Scheme.Parameters {
		if !slices.Contains(names, parameter.Name) {
			continue
		}
		value := values[parameter.Name]
		if parameter.Kind != scheme.Bool && parameter.Kind != scheme.Float {
			value = strconv.Quote(value)
		}
		given[parameter.Name] = json.RawMessage(value)
	}
	return given
}
