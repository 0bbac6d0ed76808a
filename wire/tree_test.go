package wire

import (
	"encoding/hex"
	"errors"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// treeExample has a sink at the end of link 7, and two more beyond it.
func treeExample() Header {
	h := example()
	h.Route = NewTree([][]Label{{7, 1}, {7}, {7, 2, 3}})
	return h
}

func TestATreesBytes(t *testing.T) {
	h := treeExample()
	h.Route.SetStanding(2, LeftOut)
	h.Route.SetVia(1)
	got := hex.EncodeToString(encode(h))
	if want := "07010203" + "0004" + "0104" + "0103" + "0304" + "01" + "eeff"; got[:8] != "fa124e02" || got[2*atHops:][:6] != "042002" || got[2*FixedSize:] != want {
		t.Errorf("encoded %s", got)
	}
}

func TestATreeLeadsToEachSinkByItsRoute(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		label := rapid.SampledFrom([]Label{0, 1, 2, rapid.SampledFrom([]Label{3, 300}).Draw(t, "widest")})
		routes := rapid.SliceOfN(rapid.SliceOfN(label, 1, 5), 1, 20).Draw(t, "routes")
		sent, got := example(), Header{}
		sent.Type, sent.Hop, sent.Route = rapid.SampledFrom([]Type{Forward, Feedback, Call, Waiting}).Draw(t, "type"), 0, NewTree(routes)
		if err := got.Decode(encode(sent)); err != nil || !reflect.DeepEqual(got, sent) {
			t.Fatalf("got %+v (%v), want %+v", got, err, sent)
		}
		var found [][]Label
		for hop := range got.Route.Hops() {
			var route []Label
			for at := hop; at != AtSource; at = got.Route.Parent(at) {
				route = slices.Insert(route, 0, got.Route.At(at))
			}
			if got.Route.Sink(hop) {
				found = append(found, route)
			}
		}
		slices.SortFunc(found, slices.Compare)
		slices.SortFunc(routes, slices.Compare)
		if want := slices.CompactFunc(routes, slices.Equal); !reflect.DeepEqual(found, want) {
			t.Fatalf("the tree leads to %v, want %v", found, want)
		}
	})
}

func TestUnsoundTreesAreRefused(t *testing.T) {
	for name, spoil := range map[string]func(*Header){
		"its own parent":    func(h *Header) { h.Route.shape(1)[0] = 2 },
		"a later parent":    func(h *Header) { h.Route.shape(1)[0] = 4 },
		"an unknown bit":    func(h *Header) { h.Route.shape(1)[1] = 0x08 },
		"via no link":       func(h *Header) { h.Route.SetVia(4) },
		"outside":           func(h *Header) { h.Outside = true },
		"a payload":         func(h *Header) { h.Payload = true },
		"a transfer":        func(h *Header) { h.Transfer.Present = true },
		"a notice":          func(h *Header) { h.Type = Notice },
		"waiting on a path": func(h *Header) { h.Type, h.Route = Waiting, example().Route },
	} {
		h := treeExample()
		spoil(&h)
		if err := new(Header).Decode(encode(h)); !errors.Is(err, ErrField) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
