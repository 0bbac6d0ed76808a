package survey

import (
	"net"
	"net/netip"
	"testing"
	"time"
)

// The neighbour leaves its first questions unanswered, as a busy machine does, and takes no more than 1400 bytes.
func TestABusyNeighbourDoesNotPassForASmallMTU(t *testing.T) {
	for patience, ignored := range map[time.Duration]int{time.Minute: 30, 50 * time.Millisecond: 1e9} {
		here := netip.MustParseAddrPort("127.0.0.1:0")
		neighbour, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(here))
		if err != nil {
			t.Fatal(err)
		}
		defer neighbour.Close()
		go func() {
			for datagram, count := make([]byte, 1<<16), 0; ; count++ {
				length, from, err := neighbour.ReadFromUDP(datagram)
				if err != nil {
					return
				} else if count >= ignored && length <= 1400 {
					_, _ = neighbour.WriteToUDP(datagram[:messageSize], from)
				}
			}
		}()
		conn, err := net.DialUDP("udp", nil, neighbour.LocalAddr().(*net.UDPAddr))
		if err != nil {
			t.Fatal(err)
		}
		defer conn.Close()
		s := sizer{setup: &Setup{Patience: patience, Self: Machine{Address: here}}, conn: conn, wait: 5 * time.Millisecond}
		if fits, tooLarge, answers := s.arrives(1400), s.arrives(1401), ignored == 30; fits != answers || tooLarge || s.silent == answers {
			t.Errorf("after %d unanswered: 1400 arrives %v, 1401 %v, and silent is %v", ignored, fits, tooLarge, s.silent)
		}
	}
}
