package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"fairnet/internal/schemes/registry"
	"fairnet/internal/spec"
	"fairnet/units"
)

// maxFileSize leaves room for a million sources.
const maxFileSize = 256 << 20

// Marshal writes a config as a file that Load reads.
func (d *Daemon) Marshal() ([]byte, error) {
	var text bytes.Buffer
	encoder := yaml.NewEncoder(&text)
	encoder.SetIndent(2)
	err := errors.Join(encoder.Encode(d), encoder.Close())
	return text.Bytes(), err
}

// Load reads and checks the config of a daemon that is started by hand.
func Load(schemes registry.Registry, path string) (*Daemon, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxFileSize+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxFileSize {
		return nil, fmt.Errorf("%s: the file is larger than %d MiB", path, maxFileSize>>20)
	}
	return Parse(schemes, path, data)
}

// Parse is Load for a file in memory.
func Parse(schemes registry.Registry, name string, data []byte) (*Daemon, error) {
	d := &Daemon{
		Format: Format, Algorithm: "charny", Network: spec.DefaultNetwork(),
		Tick: time.Millisecond, Slowdown: 1, Forgiven: LeastForgiven,
		Sampling: Sampling{Every: 100 * time.Millisecond, ReportEvery: 100 * time.Millisecond},
	}
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	decoder.KnownFields(true)
	err := decoder.Decode(d)
	if errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("%s: the file is empty; `fairnet run SCENARIO --out DIR` writes configs to start from", name)
	}
	var faults []string
	switch typeError := new(yaml.TypeError); {
	case d.Format != Format:
		faults = []string{fmt.Sprintf("format %d is not known to this release, which reads format %d", d.Format, Format)}
	case errors.As(err, &typeError):
		faults = typeError.Errors
	case err != nil:
		faults = []string{strings.TrimPrefix(err.Error(), "yaml: ")}
	default:
		faults = d.check(schemes)
	}
	if len(faults) > 0 {
		reword(faults)
		return nil, errors.New(name + ": " + strings.Join(faults, "\n"+name+": "))
	}
	return d, nil
}

// rewordings turn the YAML library's talk of Go types into the file's own terms. They are compiled only for
// an error, since daemons start by the hundred.
var rewordings = []struct{ pattern, with string }{
	{`field (.*) not found in type .*`, `unknown key "$1"`},
	{"cannot unmarshal !!\\w+ `(.*)` into time.Duration", `"$1" is not a time; write one with its unit, such as 5ms or 0s`},
	{"cannot unmarshal !!\\w+ `(.*)` into .*", `"$1" does not suit its key`},
	{`cannot unmarshal !!seq into .*`, `a list does not belong here`},
	{`cannot unmarshal !!map into .*`, `a mapping does not belong here`},
}

func reword(faults []string) {
	for _, r := range rewordings {
		pattern := regexp.MustCompile(r.pattern)
		for i, fault := range faults {
			faults[i] = pattern.ReplaceAllString(fault, r.with)
		}
	}
}

// The methods below give a file the defaults of a scenario. They take a function, not a node,
// because only that form goes on refusing unknown keys.

// UnmarshalYAML fills in defaults.
func (p *Port) UnmarshalYAML(decode func(any) error) error {
	type plain Port
	p.Link = spec.DefaultLink()
	return decode((*plain)(p))
}

// UnmarshalYAML fills in defaults.
func (c *PortChange) UnmarshalYAML(decode func(any) error) error {
	type plain PortChange
	c.Link = spec.DefaultLink()
	return decode((*plain)(c))
}

// UnmarshalYAML fills in defaults.
func (c *FlowChange) UnmarshalYAML(decode func(any) error) error {
	type plain FlowChange
	c.Active, c.Flow = true, spec.Flow{Demand: spec.Demand{Peak: units.Unlimited, Weight: 1}, Cheat: 1}
	return decode((*plain)(c))
}
