package daemon

import (
	"fmt"
	"slices"
	"time"

	"fairnet/internal/core/config"
	"fairnet/internal/core/node"
	"fairnet/internal/daemon/control"
	"fairnet/internal/daemon/tcp"
	"fairnet/internal/daemon/tun"
	"fairnet/units"
)

// device joins a TUN device to its host: to a tunnel's flows, to those of the kernel's TCP, or to IP between hosts.
type device struct {
	config.Device
	tun *tun.Device
	// sockets is nil unless the device is for the kernel's TCP.
	sockets *tcp.Host
	station *station
	core    node.Carrier
	// countedAt is when the device's drops were last read.
	countedAt units.Time
}

// openDevice takes up the descriptors that came with a command. It may wait for the kernel, so it is not
// for the loop's goroutine.
func (l *loop) openDevice(settings config.Device, channel *control.Receiver) (*device, error) {
	descriptors, err := channel.Take(3)
	if err != nil {
		return nil, err
	}
	opened, err := tun.Open(descriptors[0], descriptors[1], descriptors[2])
	if err != nil {
		return nil, fmt.Errorf("take up a TUN device: %w", err)
	}
	d := &device{Device: settings, tun: opened}
	if settings.TCP {
		if descriptors, err = channel.Take(1); err == nil {
			d.sockets, err = tcp.Listen(descriptors[0], l.fail)
		}
	}
	return d, err
}

func (l *loop) hostStation(id int32) *station {
	return l.stations[slices.IndexFunc(l.config.Hosts, func(host config.Host) bool { return host.ID == id })]
}

func (l *loop) attach(d *device) error {
	s := l.hostStation(d.Host)
	d.station, d.core, s.devices = s, s.core.(node.Carrier), append(s.devices, d)
	write := func(packet []byte) bool { return l.deviceWriter.Write(d.tun, packet) }
	switch {
	case d.Tunnel != nil:
		d.core.Outlet(d.Tunnel.In, write)
	case d.TCP:
		d.core.JoinKernel(&kernel{d.sockets, write, l.config.Network.PacketSize})
	default:
		d.core.JoinIP(write)
	}
	return l.watch(d.tun.Descriptor(), d.read)
}

// detach removes a tunnel's device.
func (l *loop) detach(gone config.Device) {
	s := l.hostStation(gone.Host)
	s.devices = slices.DeleteFunc(s.devices, func(d *device) bool {
		if d.Tunnel == nil || *d.Tunnel != *gone.Tunnel {
			return false
		}
		l.deviceWriter.Flush()
		d.countDrops(l.clock.Now())
		d.core.Outlet(d.Tunnel.In, nil)
		l.unwatch(d.tun.Descriptor())
		go d.tun.Close()
		return true
	})
}

// A device holds at least 500 packets, and one wake-up takes about mostRead. So a device has dropped
// nothing unless a wake-up finds it crowded; but users can shorten its queue, so the drops of a busy
// device are also read every countEvery.
const (
	mostRead      = 1024
	crowdedDevice = 250
	countEvery    = 100 * time.Millisecond
)

func (d *device) read() {
	s, l := d.station, d.station.loop
	began, reads, total := l.clock.Now(), 0, 0
	for ; total < mostRead; reads++ {
		packets, more := l.deviceReader.Read(d.tun)
		if !more {
			break
		}
		now := l.clock.Now()
		if total += max(len(packets), 1); len(packets) == 0 {
			d.missed(1, now)
		}
		for _, packet := range packets {
			switch {
			case d.Tunnel != nil:
				d.core.Offer(d.Tunnel.Out, packet, now)
			case d.TCP:
				d.core.OfferSegment(packet, now)
				s.counters.IP.Packets++
			default:
				d.core.OfferIP(packet, now)
				s.counters.IP.Packets++
			}
		}
	}
	if reads >= crowdedDevice || total >= mostRead || reads > 1 && began.Sub(d.countedAt) >= countEvery {
		d.countDrops(began)
	}
	if len(l.shared.Wanted) > 0 {
		l.reporter.ask(l.shared.Wanted)
		l.shared.Wanted = l.shared.Wanted[:0]
	}
	l.pace.feel(&s.feltIn)
	s.deadline, s.sampling, l.pace.worked = s.core.Deadline(), true, true
}

// countDrops takes up what the device has dropped, in either direction, since the last look.
func (d *device) countDrops(now units.Time) {
	d.countedAt = now
	d.station.refused, d.tun.Refused = d.station.refused+d.tun.Refused, 0
	if dropped := d.tun.NewDrops(); dropped > 0 {
		d.missed(dropped, now)
	}
}

func (d *device) missed(packets int64, now units.Time) {
	if d.Tunnel != nil {
		d.core.Missed(d.Tunnel.Out, packets, now)
		return
	}
	d.core.MissedIP(packets)
	d.station.counters.IP.Missed += packets
}
