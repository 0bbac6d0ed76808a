package wire

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math"
	"time"

	"fairnet/units"
)

const (
	// Magic is the first three bytes of every packet, and Version the fourth.
	Magic   = 0xfa124e
	Version = 1
	// secondVersion has the same layout, for the packets that are Outside, or have a Weight, a Transfer or a tree.
	secondVersion = 2
	// In version 2, the top bits of the extra size say what follows the scheme's own fields.
	hasTransfer = 0x8000
	hasWeight   = 0x4000
	// hasTree, the next bit, says that the route is a tree.
	hasTree = 0x2000
	// FixedSize is the length of a header without its route and a scheme's own fields.
	FixedSize = 72
)

// Offsets of the fixed fields.
const (
	atChecksum    = 4
	atFlow        = 8
	atSequence    = 12
	atIncarnation = 16
	atType        = 18
	atFlags       = 19
	atHop         = 20
	atHops        = 21
	atExtraSize   = 22
	atLateness    = 24
	atUnforgiven  = 28
	atSent        = 32
	atStamp       = 36
	atCurrent     = 44
	atMinimum     = 52
	atExplicit    = 60
	atDue         = 68
)

const (
	flagAsk = 1 << iota
	flagControl
	flagLast
	flagLimited
	flagCongested
	flagPayload
	flagWide
	flagOutside
)

// The reasons why a datagram does not decode.
var (
	ErrShort    = errors.New("datagram is shorter than its header")
	ErrForeign  = errors.New("not a fairnet packet of this version")
	ErrChecksum = errors.New("header checksum does not match")
	ErrField    = errors.New("header field is out of range")
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Encode writes h at the start of datagram, which must hold h.Size() bytes.
func (h *Header) Encode(datagram []byte) {
	b, order := datagram[:FixedSize], binary.BigEndian
	version, limited := uint32(Version), h.Limited
	extraSize := uint16(len(h.Extra))
	if h.Outside {
		version, limited = secondVersion, h.Markable
	}
	if h.Weight != 0 {
		version, extraSize = secondVersion, extraSize|hasWeight
	}
	if h.Route.Tree {
		version, extraSize = secondVersion, extraSize|hasTree
	}
	if h.Transfer.Present {
		version, extraSize = secondVersion, extraSize|hasTransfer
	}
	order.PutUint32(b, Magic<<8|version)
	order.PutUint32(b[atFlow:], uint32(h.Flow))
	order.PutUint32(b[atSequence:], uint32(h.Sequence))
	order.PutUint16(b[atIncarnation:], uint16(h.Incarnation))
	b[atType] = byte(h.Type)
	b[atFlags] = flag(h.Ask, flagAsk) | flag(h.Control, flagControl) | flag(h.Last || h.IP, flagLast) |
		flag(limited, flagLimited) | flag(h.Congested, flagCongested) |
		flag(h.Payload, flagPayload) | flag(h.Route.Wide, flagWide) | flag(h.Outside, flagOutside)
	b[atHop] = h.Hop
	b[atHops] = byte(h.Route.Hops())
	order.PutUint16(b[atExtraSize:], extraSize)
	order.PutUint32(b[atLateness:], saturate(int64(h.Lateness)))
	order.PutUint32(b[atUnforgiven:], saturate(h.Unforgiven.Microseconds()))
	order.PutUint32(b[atSent:], uint32(h.Sent))
	order.PutUint64(b[atStamp:], math.Float64bits(float64(h.Stamp)))
	order.PutUint64(b[atCurrent:], math.Float64bits(float64(h.Current)))
	order.PutUint64(b[atMinimum:], math.Float64bits(float64(h.Minimum)))
	order.PutUint64(b[atExplicit:], math.Float64bits(float64(h.Explicit)))
	order.PutUint32(b[atDue:], uint32(h.Due))
	end := FixedSize + copy(datagram[FixedSize:], h.Route.Bytes)
	end += copy(datagram[end:], h.Extra)
	if h.Weight != 0 {
		order.PutUint64(datagram[end:], math.Float64bits(h.Weight))
		end += WeightSize
	}
	if h.Transfer.Present {
		order.PutUint64(datagram[end:], uint64(h.Transfer.Bytes))
		order.PutUint64(datagram[end+8:], uint64(h.Transfer.Offset))
		end += TransferSize
	}
	order.PutUint32(b[atChecksum:], crc32.Checksum(datagram[atFlow:end], castagnoli))
}

// Decode reads h from the start of datagram. It does not allocate: Route and Extra point into
// datagram. After an error, h means nothing.
func (h *Header) Decode(datagram []byte) error {
	if len(datagram) < FixedSize {
		return ErrShort
	}
	b, order := datagram[:FixedSize], binary.BigEndian
	flags, hops, extraSize := b[atFlags], b[atHops], order.Uint16(b[atExtraSize:])
	second := order.Uint32(b) == Magic<<8|secondVersion
	h.Outside, h.Transfer = second && flags&flagOutside != 0, Transfer{Present: second && extraSize&hasTransfer != 0}
	weighted, tree := second && extraSize&hasWeight != 0, second && extraSize&hasTree != 0
	if !h.Outside && !h.Transfer.Present && !weighted && !tree && order.Uint32(b) != Magic<<8|Version {
		return ErrForeign
	}
	routeEnd := FixedSize + int(hops)
	if flags&flagWide != 0 {
		routeEnd += int(hops)
	}
	if tree {
		routeEnd += TreeOverhead(int(hops))
	}
	if second {
		extraSize &^= hasTransfer | hasWeight | hasTree
	}
	extraEnd := routeEnd + int(extraSize)
	end := extraEnd
	if weighted {
		end += WeightSize
	}
	if h.Transfer.Present {
		end += TransferSize
	}
	if len(datagram) < end {
		return ErrShort
	}
	if order.Uint32(b[atChecksum:]) != crc32.Checksum(datagram[atFlow:end], castagnoli) {
		return ErrChecksum
	}
	h.Type, h.Hop = Type(b[atType]), b[atHop]
	h.Flow = FlowID(order.Uint32(b[atFlow:]))
	h.Sequence = Sequence(order.Uint32(b[atSequence:]))
	h.Incarnation = Incarnation(order.Uint16(b[atIncarnation:]))
	h.Ask, h.Control, h.Last = flags&flagAsk != 0, flags&flagControl != 0, flags&flagLast != 0
	h.Limited, h.Congested, h.Payload = flags&flagLimited != 0, flags&flagCongested != 0, flags&flagPayload != 0
	h.Limited, h.Markable = h.Limited && !h.Outside, h.Limited && h.Outside
	h.IP = h.Last && h.Outside && h.Payload
	h.Last = h.Last && !h.IP
	h.Lateness = time.Duration(order.Uint32(b[atLateness:]))
	h.Unforgiven = time.Duration(order.Uint32(b[atUnforgiven:])) * time.Microsecond
	h.Sent, h.Due = Clock(order.Uint32(b[atSent:])), Instant(order.Uint32(b[atDue:]))
	h.Stamp, h.Current = rateAt(b, atStamp), rateAt(b, atCurrent)
	h.Minimum, h.Explicit = rateAt(b, atMinimum), rateAt(b, atExplicit)
	h.Route = Route{Bytes: datagram[FixedSize:routeEnd:routeEnd], Wide: flags&flagWide != 0, Tree: tree}
	h.Extra = datagram[routeEnd:extraEnd:extraEnd]
	if h.Weight = 0; weighted {
		h.Weight = math.Float64frombits(order.Uint64(datagram[extraEnd:]))
		if inRange := h.Weight >= 1/MaxWeight && h.Weight <= MaxWeight; !inRange {
			return ErrField
		}
	}
	if h.Transfer.Present {
		counts := datagram[end-TransferSize:]
		h.Transfer.Bytes, h.Transfer.Offset = units.Size(order.Uint64(counts)), units.Size(order.Uint64(counts[8:]))
	}

	// NaN fails every comparison, so it is refused with the negative rates.
	ratesValid := h.Stamp >= 0 && h.Current >= 0 && h.Minimum >= 0 && h.Explicit >= 0
	if !ratesValid || h.Transfer.Bytes < 0 || h.Transfer.Offset < 0 || h.Hop >= hops || flags&flagOutside != 0 && !h.Outside {
		return ErrField
	}
	if tree && !h.suitsTree() || !tree && !h.Type.belongsToPath() {
		return ErrField
	}
	return nil
}

func flag(set bool, bit byte) byte {
	if set {
		return bit
	}
	return 0
}

func saturate(n int64) uint32 { return uint32(min(max(n, 0), math.MaxUint32)) }

func rateAt(b []byte, offset int) units.Rate {
	return units.Rate(math.Float64frombits(binary.BigEndian.Uint64(b[offset:])))
}
