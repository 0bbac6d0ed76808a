package director

import (
	"testing"
	"time"

	"fairnet/internal/core/sample"
	"fairnet/units"
)

// sluggish takes 2 s over each reading. Its queues never empty by themselves, and after the first discard
// its packets need three more readings to come to rest.
type sluggish struct {
	Network
	discards int64
}

func (*sluggish) Halt(units.Time)                  {}
func (*sluggish) Wait(time.Duration) time.Duration { return 2 * time.Second }
func (*sluggish) Count() []sample.Ledger           { return []sample.Ledger{{Held: 1}} }

func (s *sluggish) Discard() []sample.Ledger {
	s.discards++
	return s.Flush()
}

func (s *sluggish) Flush() []sample.Ledger {
	return []sample.Ledger{{Exchanges: []sample.Exchange{{Sent: 4, Received: min(s.discards, 4)}}}}
}

func TestTheFinalLedgersAreAtRestHoweverSlowAReadingIs(t *testing.T) {
	d := &Director{network: new(sluggish)}
	if final := d.Drain(0, 1, nil)[0].Exchanges[0]; final.Sent != final.Received {
		t.Errorf("%+v", final)
	}
}
