package daemon

import (
	"bufio"
	"encoding/gob"
	"errors"
	"fmt"
	"net"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"fairnet/internal/core/config"
	"fairnet/internal/daemon/clock"
	"fairnet/internal/daemon/control"
	"fairnet/internal/daemon/greet"
	"fairnet/internal/daemon/metrics"
	"fairnet/internal/daemon/udp"
	"fairnet/wire"
)

// serveLab runs on the descriptors that a lab handed down, until the lab closes the channel.
func (p Program) serveLab() error {
	if err := syscall.SetNonblock(control.Channel, true); err != nil {
		return fmt.Errorf("--%s is for fairnet to pass; by hand, give a config file", control.LabFlag)
	}
	channel := os.NewFile(control.Channel, "lab")
	receiver := &control.Receiver{Channel: channel}
	decoder := gob.NewDecoder(bufio.NewReader(receiver))
	var first, second control.Command
	if err := decoder.Decode(&first); err != nil {
		return fmt.Errorf("read the config: %w", err)
	}
	daemon := first.Config
	inherited := make([]*os.File, len(daemon.Ports)+len(daemon.Hosts))
	for i := range inherited {
		inherited[i] = os.NewFile(uintptr(control.FirstSocket+i), "udp")
	}
	listener, err := net.FileListener(os.NewFile(control.MetricsListener, "metrics"))
	if err != nil {
		return err
	}
	reporter := newReporter(daemon, gob.NewEncoder(channel))
	l, err := newLoop(p.Schemes, daemon, inherited, reporter)
	if err != nil {
		return err
	}
	go reporter.gauges.serve(listener)
	for err = reporter.lab.Encode(&control.Message{Ready: true}); err == nil && second.Verb != control.Start; {
		second = control.Command{}
		switch err = decoder.Decode(&second); second.Verb {
		case control.Steer:
			l.steer(second.Bearings)
		case control.Pause:
			l.pauseFrom(second.At)
		}
	}
	if err != nil {
		// The lab gave up during its set-up, and has told the user why.
		return l.close()
	}
	l.sharedClock = true
	l.start(p, second.Origin, second.At)
	go func() {
		defer l.quit()
		for {
			command := new(order)
			if decoder.Decode(&command.Command) != nil {
				return
			}
			if command.Verb == control.Attach {
				command.device, command.err = l.openDevice(command.Device, receiver)
			}
			l.post(command)
		}
	}()
	return l.run()
}

// serveAlone binds for itself, and runs until SIGINT or SIGTERM.
func (p Program) serveAlone(daemon *config.Daemon) error {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGINT, syscall.SIGTERM)
	var sockets []*os.File
	for _, address := range daemon.Addresses() {
		file, _, err := udp.Bind(address, socketOptions(daemon))
		if errors.Is(err, syscall.EADDRNOTAVAIL) {
			return fmt.Errorf("%w; no interface here has that address, so change it in this config and its neighbours'", err)
		} else if err != nil {
			return err
		}
		sockets = append(sockets, file)
		fmt.Fprintf(os.Stderr, "%s: listening on %v\n", p.Name, address)
	}
	reporter := newReporter(daemon, nil)
	greeter := greet.New(p.Schemes, daemon, func(message string) { fmt.Fprintf(os.Stderr, "%s: %s\n", p.Name, message) })
	if address := daemon.Metrics; address != "" {
		if strings.HasPrefix(address, ":") {
			address = "127.0.0.1" + address
		}
		listener, err := net.Listen("tcp", address)
		if err != nil {
			return fmt.Errorf("metrics: %w", err)
		}
		fmt.Fprintf(os.Stderr, "%s: metrics at http://%v/metrics\n", p.Name, listener.Addr())
		go reporter.gauges.serve(listener, metrics.Neighbours(greeter.Differences))
	}
	l, err := newLoop(p.Schemes, daemon, sockets, reporter)
	if err != nil {
		return err
	}
	l.shared.Incarnations = incarnationAt(time.Now())
	l.greeter = greeter
	l.start(p, clock.Now(), 0)
	go func() {
		<-signals
		l.quit()
	}()
	return l.run()
}

// incarnationAt sets a host's flows apart from those of the process that it may replace, which ports
// and sinks still remember. It counts faster than flows start, so a quick restart lies ahead.
func incarnationAt(now time.Time) wire.Incarnation { return wire.Incarnation(now.UnixMilli() / 4) }

func socketOptions(daemon *config.Daemon) udp.Options {
	return udp.Options{ReceiveBuffer: daemon.ReceiveBuffer, NoOffload: daemon.NoOffload, DatesDrops: daemon.Spread}
}
