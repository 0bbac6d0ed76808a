package store

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"fairnet/internal/view/phrase"
	"fairnet/internal/view/report"
	"fairnet/result"
)

// Format is the version of a saved run's layout. A release opens its own and every earlier one.
const Format = 1

const (
	summaryFile   = "summary.json"
	runFile       = "run.json"
	flowsFile     = "flows.csv"
	allowedFile   = "allowed.csv"
	portsFile     = "ports.csv"
	optimalFile   = "optimal.csv"
	capacityFile  = "capacity.csv"
	tcpFile       = "tcp.csv"
	transfersFile = "transfers.csv"
	// ReportPage is the file to open first.
	ReportPage = "report.html"
)

// about is run.json: who made the run, and what the summary does not say of its network.
type about struct {
	Format  int       `json:"format"`
	Program string    `json:"program"`
	Version string    `json:"version"`
	Saved   time.Time `json:"saved"`
	Machine machine   `json:"machine"`
	// Switches, Flows and Ports are in the scenario's order.
	Switches []result.Switch `json:"switches"`
	Flows    []string        `json:"flows"`
	Ports    []portEnds      `json:"ports"`
	// Comparison is set for a run that is part of one.
	Comparison *report.Member `json:"comparison,omitempty"`
	// Files is what the run had written by then.
	Files []string `json:"files"`
}

type portEnds struct {
	Name string `json:"name"`
	From string `json:"from"`
	To   string `json:"to"`
}

// machine leaves out the host's and the user's names, since a saved run gets passed around.
type machine struct {
	OS        string `json:"os"`
	Arch      string `json:"arch"`
	Kernel    string `json:"kernel,omitempty"`
	Processor string `json:"processor,omitempty"`
	Cores     int    `json:"cores"`
	Go        string `json:"go"`
}

const program = "fairnet"

func describe(r *result.Recording) about {
	a := about{
		Format: Format, Program: program, Version: r.Summary.Version, Saved: time.Now().UTC().Truncate(time.Second),
		Machine: thisMachine(), Switches: r.Switches,
	}
	for _, f := range r.Flows {
		a.Flows = append(a.Flows, f.Name)
	}
	for _, p := range r.Ports {
		a.Ports = append(a.Ports, portEnds{p.Name, p.From, p.To})
	}
	return a
}

// thisMachine has no kernel and no processor where there is no /proc.
func thisMachine() machine {
	m := machine{OS: runtime.GOOS, Arch: runtime.GOARCH, Cores: runtime.NumCPU(), Go: runtime.Version()}
	kernel, _ := os.ReadFile("/proc/sys/kernel/osrelease")
	m.Kernel = strings.TrimSpace(string(kernel))
	processors, _ := os.ReadFile("/proc/cpuinfo")
	for line := range strings.Lines(string(processors)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			m.Processor = strings.TrimSpace(value)
			break
		}
	}
	return m
}

func (a about) facts() []report.Fact {
	m := a.Machine
	return []report.Fact{
		{Label: "Version", Text: program + " " + a.Version},
		{Label: "Machine", Text: fmt.Sprintf("%s, %s, %s", cmp.Or(m.Processor, m.Arch), phrase.Count(m.Cores, "core"), strings.TrimSpace(m.OS+" "+m.Kernel))},
		{Label: "Saved", Text: a.Saved.Format("2006-01-02 15:04 MST")},
	}
}

func readAbout(dir string) (a about, err error) {
	name := filepath.Join(dir, runFile)
	// The format is read first, because a later one may give the other keys new shapes.
	var head struct {
		Format           int
		Program, Version string
	}
	if err := ReadJSON(name, &head); err != nil {
		return a, err
	}
	switch {
	case head.Program != program || head.Format < 1:
		return a, fmt.Errorf("%s was not written by fairnet", name)
	case head.Format > Format:
		return a, fmt.Errorf("%s has format %d, and this fairnet reads up to %d; use fairnet %s or later",
			name, head.Format, Format, phrase.Harmless(head.Version))
	}
	return a, ReadJSON(name, &a)
}

// ReadJSON reads one of a folder's JSON files.
func ReadJSON[T any](name string, into *T) error {
	file, err := openRegular(name)
	if err != nil {
		return err
	}
	defer file.Close()
	if err := json.NewDecoder(file).Decode(into); err != nil {
		return fmt.Errorf("%s is damaged: %w", name, err)
	}
	return nil
}

// largestFile is far above what a run writes.
const largestFile = 2 << 30

func openRegular(name string) (*os.File, error) {
	info, err := os.Stat(name)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", name, cause(err))
	}
	if !info.Mode().IsRegular() || info.Size() > largestFile {
		return nil, fmt.Errorf("cannot read %s: it is not a plain file of at most 2 GiB", name)
	}
	return os.Open(name)
}
