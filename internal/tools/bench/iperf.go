//go:build linux

package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/netip"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"

	"fairnet/internal/run/lab"
	"fairnet/internal/run/namespaces"
	"fairnet/result"
	"fairnet/units"
)

// ends is where iperf3's client and server run, and the server's address.
type ends struct {
	network  namespaces.Network
	from, to namespaces.Node
	address  netip.Addr
}

// timing is the seconds of a test that are left out, and those that are then measured.
type timing struct{ omitted, measured int }

// CUBIC takes several seconds to fill a long, fast path.
var quick, steady = timing{1, 3}, timing{8, 6}

// meter measures a rate between two ends.
type meter func(ends) (units.Rate, error)

// cubic times one CUBIC connection.
func cubic(seconds timing) meter {
	return func(e ends) (units.Rate, error) { return e.iperf(seconds, "--congestion", "cubic") }
}

// cubicDue is the data that a link carries for a connection: 1448 bytes in each 1500.
func cubicDue(capacity units.Rate) units.Rate { return capacity * 1448 / 1500 }

// datagrams times those that arrive of an offered rate. Both rates count the headers that a link charges for.
func datagrams(offered units.Rate, size, headers units.Size, seconds timing) meter {
	payload := units.Rate(size-headers) / units.Rate(size)
	return func(e ends) (units.Rate, error) {
		rate, err := e.iperf(seconds, "--udp", "--window", "2M",
			"--length", fmt.Sprintf("%d", size-headers), "--bitrate", fmt.Sprintf("%.0f", offered*payload))
		return rate / payload, err
	}
}

// iperf is the rate that the server reads, by its own clock.
func (e ends) iperf(seconds timing, flags ...string) (units.Rate, error) {
	server := child("iperf3", "--server", "--json", "--bind", e.address.String())
	if err := e.start(server); err != nil {
		return 0, err
	}
	defer stop(server)
	// One more second keeps the end of the test out of the measured ones.
	client := child("iperf3", append([]string{"--client", e.address.String(), "--time", strconv.Itoa(seconds.omitted + seconds.measured + 1),
		"--connect-timeout", "3000", "--json", "--get-server-output"}, flags...)...)
	var printed string
	err := e.network.Enter(e.from, func() (err error) {
		printed, err = output(client)
		return err
	})
	if err != nil {
		return 0, err
	}
	return receivedRate(printed, seconds)
}

// start returns when the server listens.
func (e ends) start(server *exec.Cmd) error {
	if err := e.network.Enter(e.to, server.Start); err != nil {
		return err
	}
	const port = ":1451 " // 5201, as /proc writes it.
	for deadline := time.Now().Add(10 * time.Second); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if sockets, _ := os.ReadFile(fmt.Sprintf("/proc/%d/net/tcp", server.Process.Pid)); strings.Contains(string(sockets), port) {
			return nil
		}
	}
	stop(server)
	return errors.New("iperf3's server did not listen")
}

func receivedRate(printed string, seconds timing) (units.Rate, error) {
	var report struct {
		Error  string
		Server struct {
			Intervals []struct {
				Sum struct {
					Bytes   units.Size
					Seconds units.Seconds
				}
			}
		} `json:"server_output_json"`
	}
	if err := json.Unmarshal([]byte(printed), &report); err != nil {
		return 0, err
	}
	intervals := report.Server.Intervals
	if len(intervals) < seconds.omitted+seconds.measured {
		return 0, fmt.Errorf("iperf3 ended after %d s: %s", len(intervals), report.Error)
	}
	var bytes units.Size
	var took units.Seconds
	for _, interval := range intervals[seconds.omitted:][:seconds.measured] {
		bytes, took = bytes+interval.Sum.Bytes, took+interval.Sum.Seconds
	}
	return bytes.Per(took.Duration()), nil
}

// labChain is a lab of links in a line, with the given keys.
type labChain struct {
	links int
	keys  string
	// tunnel puts the traffic on a flow. Otherwise it is IP between hosts.
	tunnel bool
}

// measure goes from the first switch's host to the last one's.
func (c labChain) measure(measure meter) (units.Rate, result.Fidelity, error) {
	scenario, server := chain(c.links+1, c.keys), fmt.Sprintf("s%d.host", c.links+1)
	if c.tunnel {
		scenario, server = scenario+fmt.Sprintf("flows: [{name: t, from: s1, to: s%d, tunnel: true}]\n", c.links+1), "t.sink"
	}
	running, err := startLab(scenario, lab.Options{Net: lab.Namespaces, Processes: lab.ByLink, Endless: true})
	if err != nil {
		return 0, result.Fidelity{}, err
	}
	network := running.Network()
	rate, err := measure(ends{network, namespaces.Node{Host: true}, namespaces.Node{Switch: c.links, Host: true}, addressOf(network, server)})
	recording, stopErr := running.Stop()
	return rate, recording.Summary.Fidelity, errors.Join(err, stopErr)
}

func addressOf(network namespaces.Network, name string) netip.Addr {
	for _, known := range network.Names() {
		if known.Name == name {
			return known.Address
		}
	}
	return netip.Addr{}
}
