package scripted

import (
	"fmt"
	"maps"
	"slices"

	"go.starlark.net/starlark"

	"fairnet/units"
)

// The most that one port, one source and the top level may keep between calls, in bytes.
const (
	portMemory     = 32_000_000
	sourceMemory   = 4_000_000
	topLevelMemory = 256_000_000
)

// A half is weighed after this many steps, and one more for each 8 bytes that it kept last time. So weighing
// takes a small and steady part of the time.
const weighEvery = 20_000

// weigh refuses a half that keeps too much, and names the heaviest of what it keeps.
func (h *half) weigh(self keeper) error {
	dicts, limit := self.kept()
	scale := scale{seen: map[starlark.Value]bool{}, limit: limit}
	heaviest, most := "", 0
	for _, name := range slices.Sorted(maps.Keys(dicts)) {
		if dicts[name] == nil {
			continue
		}
		start, largest, largestKey := scale.bytes, 0, starlark.Value(nil)
		for key, value := range dicts[name].Entries() {
			before := scale.bytes
			scale.bytes += entryBytes
			scale.add(key)
			if scale.add(value); scale.bytes-before > largest {
				largest, largestKey = scale.bytes-before, key
			}
		}
		if weight := scale.bytes - start; weight > most {
			if heaviest, most = name, weight; largest > weight/2 {
				heaviest += "[" + show(largestKey) + "]"
			}
		}
	}
	if h.unweighed, h.weight = 0, scale.bytes/8; scale.bytes > limit {
		return fmt.Errorf("the %s keeps more than the limit of %v, most of it in %[1]s.%[3]s; drop what is no longer needed", self.Type(), units.Size(limit), heaviest)
	}
	return nil
}

// About what the interpreter takes for a value, for an empty dict, and for each entry of a dict.
const valueBytes, dictBytes, entryBytes = 24, 512, 64

// scale sums the bytes of values, until they are over its limit.
type scale struct {
	seen         map[starlark.Value]bool
	bytes, limit int
}

func (s *scale) add(root starlark.Value) {
	for pending := []starlark.Value{root}; len(pending) > 0 && s.bytes <= s.limit; {
		value := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		s.bytes += valueBytes
		switch value := value.(type) {
		case starlark.String, starlark.Bytes:
			s.bytes += starlark.Len(value)
		case starlark.Int:
			s.bytes += sizeOf(value) / 8
		case *packet:
			s.bytes += packetBytes
		case *starlark.List, *starlark.Dict, *starlark.Set, *starlark.Function:
			if s.seen[value] {
				continue
			}
			s.seen[value] = true
			if _, isList := value.(*starlark.List); !isList {
				s.bytes += dictBytes + entryBytes*max(starlark.Len(value), 0)
			}
		}
		eachPart(value, func(part starlark.Value) bool {
			pending = append(pending, part)
			return true
		})
	}
}

// eachPart visits the values that a value holds, until visit reports false.
func eachPart(value starlark.Value, visit func(starlark.Value) bool) {
	switch value := value.(type) {
	case starlark.Tuple:
		value.Elements()(visit)
	case *starlark.List:
		value.Elements()(visit)
	case *starlark.Set:
		value.Elements()(visit)
	case *starlark.Dict:
		value.Entries()(func(key, value starlark.Value) bool { return visit(key) && visit(value) })
	case *starlark.Function:
		for i := range value.NumFreeVars() {
			if _, captured := value.FreeVar(i); captured != nil && !visit(captured) {
				return
			}
		}
	}
}
