package spec

import (
	"errors"
	"fmt"
	"time"

	"fairnet/internal/spec/trace"
	"fairnet/units"
)

// Link is one direction of a link.
type Link struct {
	// Capacity, Delay and the chance of Loss are their means where they follow a trace.
	Capacity    units.Rate     `yaml:"capacity"`
	Delay       time.Duration  `yaml:"delay"`
	Utilization units.Fraction `yaml:"utilization"`
	Queue       units.Size     `yaml:"queue"`
	Burst       units.Size     `yaml:"burst,omitempty"`
	Loss        Loss           `yaml:"loss,omitempty"`
	Reorder     units.Fraction `yaml:"reorder,omitempty"`
	Duplicate   units.Fraction `yaml:"duplicate,omitempty"`
	Corrupt     units.Fraction `yaml:"corrupt,omitempty"`
	Jitter      time.Duration  `yaml:"jitter,omitempty"`
	Down        bool           `yaml:"down,omitempty"`
	// Priority is the key control_first, which a file may leave to its scheme. ControlFirst tells
	// programs that read a scenario whether the file says true.
	Priority     Choice       `yaml:"control_first,omitempty"`
	ControlFirst bool         `yaml:"-"`
	Trace        *trace.Trace `yaml:"trace,omitempty"`

	Discipline Discipline `yaml:"discipline,omitempty"`
	// ECN lets the discipline mark a packet that can take a mark, instead of dropping it.
	ECN bool `yaml:"ecn,omitempty"`
	// Yield tells the scheme the capacity less the load from outside it.
	Yield bool `yaml:"yield,omitempty"`

	// FaultsOn says which packets Loss, Reorder, Duplicate, Corrupt and Jitter touch.
	FaultsOn   Packets    `yaml:"faults_on,omitempty"`
	Parameters Parameters `yaml:"parameters,omitempty"`

	DelayTrace *trace.Series[time.Duration]  `yaml:"delay_trace,omitempty"`
	LossTrace  *trace.Series[units.Fraction] `yaml:"loss_trace,omitempty"`
}

// Usable is the part of the capacity that a scheme shares out.
func (l Link) Usable() units.Rate { return l.Capacity * units.Rate(l.Utilization) }

// Faulty reports whether the link harms packets on purpose.
func (l Link) Faulty() bool {
	return l.Loss.Chance > 0 || l.Reorder > 0 || l.Duplicate > 0 || l.Corrupt > 0 || l.Jitter > 0 || l.Down
}

// Loss is the chance that a packet is lost, and the mean number lost in a row. A Run of 0 means
// that losses are independent.
type Loss struct {
	Chance units.Fraction `yaml:"chance"`
	Run    float64        `yaml:"run,omitempty"`
}

// DefaultLink is what a file gets for the keys that it leaves out, apart from the queue.
func DefaultLink() Link { return Link{Delay: time.Millisecond, Utilization: 0.95} }

// Amount is the size of a queue or a burst: the largest of a time, some packets and some bytes.
type Amount struct {
	Span    time.Duration `yaml:"time,omitempty"`
	Packets int           `yaml:"packets,omitempty"`
	Bytes   units.Size    `yaml:"bytes,omitempty"`
}

// DefaultQueue is the queue of a link that no file gives one.
func DefaultQueue() Amount { return Amount{Span: 100 * time.Millisecond, Packets: 8} }

// Size is the amount on a link of some capacity.
func (a Amount) Size(capacity units.Rate, packet units.Size) units.Size {
	return max(capacity.SizeIn(a.Span), units.Size(a.Packets)*packet, a.Bytes)
}

// MaxDelay keeps sums of delays within the clock's range.
const MaxDelay = time.Hour

// CheckCapacity and the checks below hold one setting of a link to its range, in scenarios and in
// daemon configs alike. Their messages follow the key's name.
func CheckCapacity(capacity units.Rate) error {
	switch {
	case capacity <= 0:
		return errors.New("must be above 0; to stop a link, write down: true")
	case !capacity.Finite():
		return errors.New("must be a rate, such as 10Mbit/s; every link has a limit")
	}
	return nil
}

// CheckDelay checks a delay or a jitter.
func CheckDelay(delay time.Duration) error {
	if delay < 0 || delay > MaxDelay {
		return fmt.Errorf("must be from 0s to %v", MaxDelay)
	}
	return nil
}

// CheckUtilization checks the part of a link that a scheme shares out.
func CheckUtilization(part units.Fraction) error {
	if part <= 0 || part > 1 {
		return errors.New("must be above 0 and at most 100%")
	}
	return nil
}

// CheckRun checks the mean number of packets lost in a row.
func CheckRun(run float64) error {
	if !(run >= 1) {
		return errors.New("must be at least 1")
	}
	return nil
}

// Check reports every setting that is out of range.
func (l Link) Check() (faults []error) {
	check := func(key string, err error) {
		if err != nil {
			faults = append(faults, fmt.Errorf("%s %w", key, err))
		}
	}
	if l.Trace != nil {
		check("trace:", l.Trace.Check())
	}
	if l.DelayTrace != nil {
		check("each delay of delay_trace", CheckDelay(l.DelayTrace.Most))
	}
	check("capacity", CheckCapacity(l.Capacity))
	check("delay", CheckDelay(l.Delay))
	check("jitter", CheckDelay(l.Jitter))
	check("utilization", CheckUtilization(l.Utilization))
	if max(l.Loss.Chance, l.Reorder, l.Duplicate, l.Corrupt) > 1 {
		check("a chance", errors.New("must be at most 100%"))
	}
	if l.Loss.Run != 0 {
		check("the run of a loss", CheckRun(l.Loss.Run))
	}
	return faults
}
