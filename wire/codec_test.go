package wire

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"hash/crc32"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"fairnet/units"
)

func example() Header {
	return Header{
		Type: Feedback, Hop: 1, Incarnation: 0x0a0b, Flow: 0x01020304, Sequence: 0x05060708, Sent: 0x11121314,
		Ask: true, Limited: true, Due: 0x21222324, Lateness: 256, Unforgiven: 2 * time.Microsecond,
		Stamp: 1, Current: 2, Minimum: 0.5, Explicit: units.Unlimited,
		Route: NewRoute([]Label{7, 8, 9}), Extra: []byte{0xee, 0xff},
	}
}

func encode(h Header) []byte {
	datagram := make([]byte, h.Size())
	h.Encode(datagram)
	return datagram
}

// Captures, the dissector and daemons of other releases rely on these bytes.
func TestGoldenBytes(t *testing.T) {
	want, err := hex.DecodeString(strings.Join(strings.Fields(`
		fa124e01 3839e947 01020304 05060708 0a0b 02 09 01 03 0002
		00000100 00000002 11121314
		3ff0000000000000 4000000000000000 3fe0000000000000 7ff0000000000000
		21222324 070809 eeff`), ""))
	if got := encode(example()); err != nil || !bytes.Equal(got, want) {
		t.Fatalf("encoded\n%x, want\n%x (%v)", got, want, err)
	}
	var h Header
	if err := h.Decode(want); err != nil || !reflect.DeepEqual(h, example()) {
		t.Errorf("decoded %+v (%v)", h, err)
	}
}

func TestAWeightLiesBetweenTheSchemesFieldsAndATransfersCounts(t *testing.T) {
	h := example()
	h.Weight, h.Transfer = 2, Transfer{Present: true, Bytes: 3, Offset: 4}
	got := hex.EncodeToString(encode(h))
	if got[:8] != "fa124e02" || got[2*atExtraSize:][:4] != "c002" || !strings.HasSuffix(got, "eeff"+"4000000000000000"+"0000000000000003"+"0000000000000004") {
		t.Errorf("encoded %s", got)
	}
}

func TestRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		flag := func() bool { return rapid.Bool().Draw(t, "flag") }
		word := func() uint32 { return rapid.Uint32().Draw(t, "word") }
		rate := func() units.Rate { return units.Rate(rapid.Float64Range(0, math.Inf(1)).Draw(t, "rate")) }
		widest := rapid.SampledFrom([]uint16{0xff, 0xffff}).Draw(t, "widest")
		labels := make([]Label, rapid.IntRange(1, MaxHops).Draw(t, "hops"))
		for i := range labels {
			labels[i] = Label(rapid.Uint16Max(widest).Draw(t, "label"))
		}
		sent := Header{
			Type: []Type{Forward, Feedback, Call, Notice}[word()%4], Hop: uint8(word() % uint32(len(labels))), Incarnation: Incarnation(word()),
			Flow: FlowID(word()), Sequence: Sequence(word()), Sent: Clock(word()), Due: Instant(word()),
			Ask: flag(), Control: flag(), Last: flag(), Limited: flag(), Congested: flag(), Payload: flag(),
			Lateness: time.Duration(word()), Unforgiven: time.Duration(word()) * time.Microsecond,
			Stamp: rate(), Current: rate(), Minimum: rate(), Explicit: rate(),
			Route: NewRoute(labels), Extra: rapid.SliceOf(rapid.Byte()).Draw(t, "extra"),
		}
		if sent.Outside = flag(); sent.Outside {
			sent.Limited, sent.Markable = false, flag()
			if sent.Payload {
				sent.Last, sent.IP = false, flag()
			}
		}
		if flag() {
			sent.Transfer = Transfer{Present: true, Bytes: units.Size(word()) << 20, Offset: units.Size(word())}
		}
		if flag() {
			sent.Weight = rapid.Float64Range(1/MaxWeight, MaxWeight).Draw(t, "weight")
		}
		got := Header{Weight: 3}
		body := rapid.SliceOf(rapid.Byte()).Draw(t, "body")
		if err := got.Decode(append(encode(sent), body...)); err != nil || !reflect.DeepEqual(got, sent) {
			t.Fatalf("got %+v (%v), want %+v", got, err, sent)
		}
		for hop, label := range labels {
			if got.Route.At(hop) != label {
				t.Fatalf("hop %d has label %d, want %d", hop, got.Route.At(hop), label)
			}
		}
	})
}

func TestEveryFlippedBitAndEveryTruncationIsRefused(t *testing.T) {
	wide := example()
	wide.Route, wide.Weight = NewRoute([]Label{1, 300}), 2
	for _, sound := range [][]byte{encode(example()), encode(wide), encode(treeExample())} {
		var h Header
		for bit := range 8 * len(sound) {
			// The padding lets a damaged length reach the checksum.
			damaged := append(bytes.Clone(sound), make([]byte, 1200)...)
			if damaged[bit/8] ^= 1 << (bit % 8); h.Decode(damaged) == nil {
				t.Errorf("a flip of bit %d went unnoticed", bit)
			}
		}
		for length := range sound {
			if err := h.Decode(sound[:length]); !errors.Is(err, ErrShort) {
				t.Errorf("%d bytes: %v", length, err)
			}
		}
	}
}

func TestFieldsOutOfRangeAreRefused(t *testing.T) {
	for name, spoil := range map[string]func(*Header){
		"no type":          func(h *Header) { h.Type = 0 },
		"unknown type":     func(h *Header) { h.Type = Call + 1 },
		"hop past the end": func(h *Header) { h.Hop = 3 },
		"no route":         func(h *Header) { h.Hop, h.Route = 0, Route{} },
		"NaN stamp":        func(h *Header) { h.Stamp = units.Rate(math.NaN()) },
		"negative CR":      func(h *Header) { h.Current = -1 },
		"negative MR":      func(h *Header) { h.Minimum = -units.Unlimited },
		"negative weight":  func(h *Header) { h.Weight = -1 },
		"infinite weight":  func(h *Header) { h.Weight = math.Inf(1) },
		"NaN weight":       func(h *Header) { h.Weight = math.NaN() },
		"NaN ER":           func(h *Header) { h.Explicit = units.Rate(math.NaN()) },
	} {
		h := example()
		spoil(&h)
		if err := new(Header).Decode(encode(h)); !errors.Is(err, ErrField) {
			t.Errorf("%s: %v", name, err)
		}
	}
	later := encode(example())
	if later[3]++; !errors.Is(new(Header).Decode(later), ErrForeign) {
		t.Error("another version was not refused as foreign")
	}
}

func TestLatenessSaturates(t *testing.T) {
	sent, got := example(), Header{}
	sent.Lateness, sent.Unforgiven = time.Minute, -time.Second
	if err := got.Decode(encode(sent)); err != nil || got.Lateness != math.MaxUint32 || got.Unforgiven != 0 {
		t.Errorf("lateness %v, unforgiven %v (%v)", got.Lateness, got.Unforgiven, err)
	}
}

func TestCodecDoesNotAllocate(t *testing.T) {
	h, datagram, garbage := example(), make([]byte, 1200), make([]byte, 1200)
	if allocations := testing.AllocsPerRun(100, func() {
		var got Header
		if h.Encode(datagram); got.Decode(datagram) != nil || got.Decode(garbage) == nil {
			t.Fatal("wrong verdict")
		}
	}); allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

// FuzzDecode can mend the checksum, or the fuzzer would never get past it.
func FuzzDecode(f *testing.F) {
	f.Add(encode(example()), true)
	f.Add(encode(treeExample()), true)
	f.Add(encode(Header{Type: Forward, Route: NewRoute([]Label{256})}), false)
	f.Fuzz(func(t *testing.T, datagram []byte, mend bool) {
		if datagram = bytes.Clone(datagram); mend && len(datagram) >= FixedSize {
			binary.BigEndian.PutUint32(datagram[atChecksum:], crc32.Checksum(datagram[atFlow:], castagnoli))
		}
		var h Header
		if h.Decode(datagram) != nil {
			return
		}
		h.Route.At(int(h.Hop))
		if again := encode(h); !bytes.HasPrefix(datagram, again) {
			t.Errorf("%x encodes again as %x", datagram, again)
		}
	})
}
