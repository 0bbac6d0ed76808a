package topology

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"fairnet/internal/scenario/tracefile"
	"fairnet/internal/spec"
	"fairnet/internal/text/textfile"
	"fairnet/units"
)

// traceEntry is the value of a trace key.
type traceEntry struct {
	path    string
	options tracefile.Options
}

// traceSet holds a scenario's trace files and size files, each read once for each set of options.
type traceSet struct {
	// files are keyed by their paths from the working folder.
	files map[string]*traceFile
	// readings are nil where reading failed.
	readings map[traceEntry]*tracefile.Reading
	sizes    map[sizeFileEntry]*spec.SizeLaw
	// summaries and warnings are in the order of the scenario.
	summaries, warnings []string
}

type traceFile struct {
	// savedAs is its name in a saved run.
	savedAs string
	data    []byte
}

func newTraceSet() *traceSet {
	return &traceSet{files: map[string]*traceFile{}, readings: map[traceEntry]*tracefile.Reading{}, sizes: map[sizeFileEntry]*spec.SizeLaw{}}
}

// Traces says in a line how each trace and size file was read, and warns of what was guessed or left out.
func (s *Scenario) Traces() (summaries, warnings []string) {
	if s.source.traces == nil {
		return nil, nil
	}
	return slices.Clone(s.source.traces.summaries), slices.Clone(s.source.traces.warnings)
}

var traceKeys = slices.Concat([]key[tracefile.Options]{
	{name: "file"},
	plain("format", parseChoice(tracefile.Mahimahi, tracefile.Table, tracefile.JSON), func(o *tracefile.Options) *tracefile.Format { return &o.Format }),
	plain("step", parseInterval, func(o *tracefile.Options) *time.Duration { return &o.Step }),
	plain("missing", parseChoice(tracefile.Hold, tracefile.Outage), func(o *tracefile.Options) *tracefile.Missing { return &o.Missing }),
}, columnKeys(tracefile.Time, tracefile.Length, tracefile.Rate, tracefile.Bytes, tracefile.Delay, tracefile.Loss))

// columnKeys gives each quantity a key for its column, and one for its unit.
func columnKeys(quantities ...tracefile.Quantity) (keys []key[tracefile.Options]) {
	for _, q := range quantities {
		keys = append(keys,
			plain(q.String(), ParseText, func(o *tracefile.Options) *string { return &o.Columns[q] }),
			plain(q.String()+"_unit", checked(ParseText, q.CheckUnit), func(o *tracefile.Options) *string { return &o.Units[q] }))
	}
	return keys
}

func parsePath(text string) (string, error) {
	if strings.TrimSpace(text) == "" || text == "-" {
		return "", errors.New("needs the path of a file")
	}
	return text, nil
}

func (r *reader) readTrace(f field, s *linkSettings) {
	since := len(r.problems)
	var entry traceEntry
	if f.value.Kind == yaml.MappingNode {
		readKeys(r, f.value, "a trace", traceKeys, &entry.options)
		if lookup(f.value, "file") == nil {
			r.missing(f.value, since, "file", "the trace needs a file, such as {file: drive.csv, rate: DL_bitrate, rate_unit: kbit/s}")
			return
		}
		f.value = lookup(f.value, "file")
	}
	if readValue(r, f, parsePath); len(r.problems) > since {
		return
	}
	s.traced, s.trace = true, nil
	if isNone(f.value) {
		return
	}
	entry.path = besideScenario(r.file, f.value)
	if _, known := r.traces.readings[entry]; !known {
		r.traces.readings[entry] = r.loadTrace(f.value, entry)
	}
	s.trace = r.traces.readings[entry]
}

// besideScenario finds a file beside the scenario. A path on the command line is relative to the working
// folder, as the shell completes it.
func besideScenario(scenario string, written *yaml.Node) string {
	if !filepath.IsAbs(written.Value) && written.Line > 0 {
		return filepath.Join(filepath.Dir(scenario), written.Value)
	}
	return written.Value
}

// load reads a file once, and names the copy in a saved run after its kind.
func (set *traceSet) load(path, kind string, limit units.Size) ([]byte, error) {
	if set.files[path] == nil {
		data, err := textfile.Read(path, limit)
		if err != nil {
			return nil, err
		}
		extension := strings.ToLower(filepath.Ext(path))
		if extension != ".csv" && extension != ".json" {
			extension = ".txt"
		}
		set.files[path] = &traceFile{fmt.Sprint(kind, "-", len(set.files)+1, extension), data}
	}
	return set.files[path].data, nil
}

func (r *reader) loadTrace(at *yaml.Node, entry traceEntry) *tracefile.Reading {
	set, name := r.traces, units.Quote(entry.path)
	data, err := set.load(entry.path, "trace", tracefile.MaxFileSize)
	if err != nil {
		r.fail(at, "trace %s cannot be read: %v", name, err)
		return nil
	}
	read, err := tracefile.Parse(data, entry.options)
	if err == nil && read.Rate != nil && (read.Rate.Average() < 1 || read.Rate.Average() > MaxCapacity) {
		err = fmt.Errorf("its mean rate of %v is not between 1bit/s and %v", read.Rate.Average(), MaxCapacity)
	}
	if inLine, ok := errors.AsType[*tracefile.LineError](err); ok {
		r.failAt(Place{entry.path, inLine.Line, 1}, "%v", inLine.Err)
		return nil
	} else if err != nil {
		r.fail(at, "trace %s: %v", name, err)
		return nil
	}
	set.summaries = append(set.summaries, fmt.Sprintf("trace %s: %v", name, read))
	for _, warning := range read.Warnings {
		set.warnings = append(set.warnings, fmt.Sprintf("trace %s: %s", name, warning))
	}
	return read
}
