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
	atVersion     = 3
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
	limited := h.Limited
	if h.Outside {
		limited = h.Markable
	}
	parts := bit(h.Weight != 0)*hasWeight | bit(h.Route.Tree)*hasTree | bit(h.Transfer.Present)*hasTransfer
	version := uint32(Version)
	if parts != 0 || h.Outside {
		version = secondVersion
	}
	order.PutUint32(b, Magic<<8|version)
	flags := bit(h.Ask)*flagAsk | bit(h.Control)*flagControl | (bit(h.Last)|bit(h.IP))*flagLast |
		bit(limited)*flagLimited | bit(h.Congested)*flagCongested |
		bit(h.Payload)*flagPayload | bit(h.Route.Wide)*flagWide | bit(h.Outside)*flagOutside
	stamp, current := math.Float64bits(float64(h.Stamp)), math.Float64bits(float64(h.Current))
	minimum, explicit := math.Float64bits(float64(h.Minimum)), math.Float64bits(float64(h.Explicit))
	// The checksum reads eight bytes at a time, and stalls on any eight that were just written in pieces.
	order.PutUint64(b[atFlow:], uint64(h.Flow)<<32|uint64(h.Sequence))
	order.PutUint64(b[atIncarnation:], uint64(h.Incarnation)<<48|uint64(h.Type)<<40|flags<<32|
		uint64(h.Hop)<<24|uint64(byte(h.Route.Hops()))<<16|parts|uint64(uint16(len(h.Extra))))
	order.PutUint64(b[atLateness:], saturate(int64(h.Lateness))<<32|saturate(h.Unforgiven.Microseconds()))
	order.PutUint64(b[atSent:], uint64(h.Sent)<<32|stamp>>32)
	order.PutUint64(b[atStamp+4:], stamp<<32|current>>32)
	order.PutUint64(b[atCurrent+4:], current<<32|minimum>>32)
	order.PutUint64(b[atMinimum+4:], minimum<<32|explicit>>32)
	order.PutUint64(b[atExplicit+4:], explicit<<32|uint64(h.Due))
	end := FixedSize + copy(datagram[FixedSize:], h.Route.Bytes)
	if len(h.Extra) > 0 {
		end += copy(datagram[end:], h.Extra)
	}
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
	flags, hops, extraSize := b[atFlags], int(b[atHops]), int(order.Uint16(b[atExtraSize:]))
	parts := 0
	switch order.Uint32(b) {
	case Magic<<8 | Version:
	case Magic<<8 | secondVersion:
		if parts = extraSize & (hasTransfer | hasWeight | hasTree); parts == 0 && flags&flagOutside == 0 {
			return ErrForeign
		}
	default:
		return ErrForeign
	}
	routeEnd, tail := FixedSize+hops, 0
	if flags&flagWide != 0 {
		routeEnd += hops
	}
	if parts != 0 {
		routeEnd += int(bit(parts&hasTree != 0)) * TreeOverhead(hops)
		tail = int(bit(parts&hasWeight != 0)*WeightSize + bit(parts&hasTransfer != 0)*TransferSize)
	}
	extraEnd := routeEnd + extraSize&^parts
	end := extraEnd + tail
	if len(datagram) < end {
		return ErrShort
	}
	h.Route = Route{Bytes: datagram[FixedSize:routeEnd:routeEnd], Wide: flags&flagWide != 0, Tree: parts&hasTree != 0}
	h.Extra = datagram[routeEnd:extraEnd:extraEnd]
	if order.Uint32(b[atChecksum:]) != crc32.Checksum(datagram[atFlow:end], castagnoli) {
		return ErrChecksum
	}
	if !h.decodeFixed((*[FixedSize]byte)(b)) {
		return ErrField
	}
	h.Weight, h.Transfer = 0, Transfer{}
	if tail > 0 && !h.decodeTail(datagram[extraEnd:end], parts) {
		return ErrField
	}
	if h.Route.Tree && !h.suitsTree() || !h.Route.Tree && !h.Type.belongsToPath() {
		return ErrField
	}
	return nil
}

// decodeFixed reads the fields that every header has, and reports whether they are in range.
func (h *Header) decodeFixed(fixed *[FixedSize]byte) (inRange bool) {
	b, order, flags := fixed[:], binary.BigEndian, fixed[atFlags]
	h.Type, h.Hop = Type(b[atType]), b[atHop]
	h.Flow = FlowID(order.Uint32(b[atFlow:]))
	h.Sequence = Sequence(order.Uint32(b[atSequence:]))
	h.Incarnation = Incarnation(order.Uint16(b[atIncarnation:]))
	h.Ask, h.Control, h.Outside = flags&flagAsk != 0, flags&flagControl != 0, flags&flagOutside != 0
	h.Congested, h.Payload = flags&flagCongested != 0, flags&flagPayload != 0
	h.Limited, h.Markable = flags&(flagLimited|flagOutside) == flagLimited, flags&(flagLimited|flagOutside) == flagLimited|flagOutside
	const ip = flagLast | flagOutside | flagPayload
	h.IP = flags&ip == ip
	h.Last = flags&flagLast != 0 && !h.IP
	h.Lateness = time.Duration(order.Uint32(b[atLateness:]))
	h.Unforgiven = time.Duration(order.Uint32(b[atUnforgiven:])) * time.Microsecond
	h.Sent, h.Due = Clock(order.Uint32(b[atSent:])), Instant(order.Uint32(b[atDue:]))
	h.Stamp, h.Current = rateAt(b, atStamp), rateAt(b, atCurrent)
	h.Minimum, h.Explicit = rateAt(b, atMinimum), rateAt(b, atExplicit)
	// NaN fails every comparison, so it is refused with the negative rates.
	return h.Stamp >= 0 && h.Current >= 0 && h.Minimum >= 0 && h.Explicit >= 0 &&
		h.Hop < b[atHops] && (!h.Outside || b[atVersion] == secondVersion)
}

// decodeTail reads the parts that follow a scheme's own fields, and reports whether they are in range.
func (h *Header) decodeTail(tail []byte, parts int) (inRange bool) {
	order, inRange := binary.BigEndian, true
	if parts&hasWeight != 0 {
		h.Weight, tail = math.Float64frombits(order.Uint64(tail)), tail[WeightSize:]
		inRange = h.Weight >= 1/MaxWeight && h.Weight <= MaxWeight
	}
	if parts&hasTransfer != 0 {
		h.Transfer = Transfer{Present: true, Bytes: units.Size(order.Uint64(tail)), Offset: units.Size(order.Uint64(tail[8:]))}
	}
	return inRange && h.Transfer.Bytes >= 0 && h.Transfer.Offset >= 0
}

func bit(set bool) uint64 {
	if set {
		return 1
	}
	return 0
}

func saturate(n int64) uint64 { return uint64(min(max(n, 0), math.MaxUint32)) }

func rateAt(b []byte, offset int) units.Rate {
	return units.Rate(math.Float64frombits(binary.BigEndian.Uint64(b[offset:])))
}
