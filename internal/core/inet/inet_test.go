package inet

import (
	"bytes"
	"net"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"pgregory.net/rapid"

	"fairnet/wire"
)

// build has gopacket, which shares no code with this package, write a packet and its checksums.
func build(header layers.IPv4, rest ...gopacket.SerializableLayer) Packet {
	header.Version, header.SrcIP, header.DstIP = 4, net.IP{10, 0, 0, 2}, net.IP{10, 0, 3, 1}
	buffer := gopacket.NewSerializeBuffer()
	_ = gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}, append([]gopacket.SerializableLayer{&header}, rest...)...)
	return buffer.Bytes()
}

func TestAHopAndAMarkKeepTheChecksumRight(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		header := layers.IPv4{TOS: rapid.Uint8().Draw(t, "tos"), TTL: rapid.Uint8().Draw(t, "ttl"), Id: rapid.Uint16().Draw(t, "id")}
		packet := build(header)
		if packet.Markable() != (header.TOS%4 != 0) || packet.Hop() != (header.TTL > 1) {
			t.Fatalf("misread %x", packet)
		}
		if packet.Mark(); header.TTL > 1 {
			header.TTL--
		}
		if header.TOS |= 3; !bytes.Equal(packet, build(header)) {
			t.Fatalf("got %x, want %x", packet, build(header))
		}
	})
}

func TestClearingPushKeepsTheChecksumRight(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sequence, data := rapid.Uint32().Draw(t, "sequence"), rapid.SliceOf(rapid.Byte()).Draw(t, "data")
		segment := func(push bool) Packet {
			tcp := &layers.TCP{Seq: sequence, ACK: true, PSH: push}
			_ = tcp.SetNetworkLayerForChecksum(&layers.IPv4{SrcIP: net.IP{10, 0, 0, 2}, DstIP: net.IP{10, 0, 3, 1}})
			return build(layers.IPv4{Protocol: layers.IPProtocolTCP}, tcp, gopacket.Payload(data))
		}
		packet := segment(rapid.Bool().Draw(t, "push"))
		if packet.ClearPush(); !bytes.Equal(packet, segment(false)) {
			t.Fatalf("got %x, want %x", packet, segment(false))
		}
	})
}

func TestASwitchAnswers(t *testing.T) {
	ping := build(layers.IPv4{Protocol: layers.IPProtocolICMPv4}, &layers.ICMPv4{TypeCode: 8 << 8, Id: 7, Seq: 9}, gopacket.Payload("hello"))
	datagram := build(layers.IPv4{Protocol: layers.IPProtocolUDP}, gopacket.Payload(make([]byte, 1000)))
	for want, c := range map[string]struct {
		answer Packet
		from   string
		body   []byte
	}{
		"EchoReply":                    {ping.Reply(), "10.0.3.1", []byte("hello")},
		"TimeExceeded(TTLExceeded)":    {ping.Expired(SwitchAddress(257)), "10.1.1.1", ping},
		"DestinationUnreachable(Port)": {datagram.Reply(), "10.0.3.1", datagram[:quoted]},
		"DestinationUnreachable(Net)":  {ping.Unroutable(SwitchAddress(0)), "10.0.0.1", ping},
	} {
		read := gopacket.NewPacket(c.answer, layers.LayerTypeIPv4, gopacket.Default)
		header, message := read.NetworkLayer().(*layers.IPv4), read.Layer(layers.LayerTypeICMPv4).(*layers.ICMPv4)
		err, mismatches := read.VerifyChecksums()
		if err != nil || len(mismatches) > 0 || message.TypeCode.String() != want || !bytes.Equal(message.Payload, c.body) ||
			header.SrcIP.String() != c.from || header.DstIP.String() != "10.0.0.2" {
			t.Errorf("want %s, got %v with %v, %v", want, read, err, mismatches)
		}
	}
}

func TestConnectionsDifferByPortButFragmentsDoNot(t *testing.T) {
	flow := func(flags layers.IPv4Flag, port byte) wire.FlowID {
		return build(layers.IPv4{Protocol: layers.IPProtocolUDP, Flags: flags}, gopacket.Payload{0, port, 0, 53}).Connection().Flow()
	}
	whole, part := layers.IPv4DontFragment, layers.IPv4MoreFragments
	if flow(whole, 1) == flow(whole, 2) || flow(part, 1) != flow(part, 2) || flow(whole, 1) < wire.Undeclared {
		t.Errorf("whole packets have %x and %x, and fragments %x and %x", flow(whole, 1), flow(whole, 2), flow(part, 1), flow(part, 2))
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(build(layers.IPv4{Protocol: layers.IPProtocolICMPv4, TTL: 9}, &layers.ICMPv4{TypeCode: 8 << 8})))
	f.Add(append([]byte(build(layers.IPv4{Protocol: layers.IPProtocolTCP})), 0, 0, 0))
	f.Fuzz(func(t *testing.T, data []byte) {
		packet, ok := Parse(bytes.Clone(data))
		if !ok {
			return
		}
		packet.Hop()
		packet.Mark()
		packet.Connection()
		for _, answer := range []Packet{packet.Reply(), packet.Expired(SwitchAddress(1))} {
			if again, ok := Parse(answer); answer != nil && (!ok || len(again) != len(answer) || again.Destination() != packet.Source()) {
				t.Errorf("the answer to %x is %x", packet, answer)
			}
		}
	})
}
