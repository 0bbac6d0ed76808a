package lab

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"fairnet/internal/run/agent"
	"fairnet/internal/run/machine"
	"fairnet/internal/scenario/cut"
	"fairnet/internal/view/phrase"
	"fairnet/topology"
	"fairnet/units"
)

// useCluster cuts the lab into parts, and gets a machine for each.
func (l *Lab) useCluster(ctx context.Context, hosts []topology.SwitchID) error {
	s, count := l.site, l.options.Machines
	division, err := cut.New(l.plan, count)
	if err != nil {
		return err
	}
	s.place = division.Machine
	for _, warning := range division.Warnings(l.options.Slowdown) {
		l.options.Warn(warning)
	}
	// The machines' cores are not known yet, so --processes core is reckoned for one.
	groups := divide(l.plan.Scenario, hosts, l.options.Processes, s.place, slices.Repeat([]float64{1}, count))
	if err := checkProcesses(groups); err != nil {
		return err
	}
	needs := make([]machine.Need, count)
	all, busy := countBusy(groups, count, l.timeline.State, true), countBusy(groups, count, l.timeline.State, l.options.Endless)
	for i := range needs {
		needs[i] = needOf(division.Parts[i].PeakPackets/l.options.Slowdown, busy[i], all[i])
	}
	links, remove, err := l.options.Cluster.Start(ctx, needs, l.options.Tell, l.options.Warn)
	if err != nil {
		return err
	}
	s.remove = remove
	ours := agent.Introduce(l.plan.Schemes)
	if s.remotes, err = agent.Connect(ctx, links, ours, l.options.CaptureDir); err != nil {
		return err
	}
	var nodes []string
	for _, remote := range s.remotes {
		s.machines, s.lead = append(s.machines, remote), max(s.lead, remote.Describe().Lead)
		nodes = append(nodes, remote.Describe().Node)
		go func() {
			<-remote.Over()
			l.end(nil) // The site tells of the loss.
		}()
	}
	if doubt := s.remotes[0].Doubt(ours); doubt != "" {
		l.options.Warn(doubt)
	}
	if slices.Sort(nodes); len(slices.Compact(slices.Clone(nodes))) < count {
		l.options.Warn(fmt.Sprintf("the %d machines are on only %s, so some share processors", count, phrase.Count(len(slices.Compact(nodes)), "node")))
	}
	return nil
}

// needOf is for a machine whose daemons handle so many packets in a real second, and of whose processes
// some are busy.
func needOf(packets float64, busy, processes int) machine.Need {
	const (
		// packetsPerCore is a quarter of what a core moves in the longest trains.
		packetsPerCore = 1e6
		// A busy process wakes a thousand times a second. Beyond a core's worth, the tick grows instead.
		coresToWake, mostToWake = 0.04, 1
		agentCores              = 0.05
		agentMemory, daemonSize = 64 << 20, 8 << 20
	)
	cores := agentCores + min(float64(busy)*coresToWake, mostToWake) + packets/packetsPerCore
	return machine.Need{Cores: math.Ceil(cores*20-1e-9) / 20, Memory: units.Size(agentMemory + processes*daemonSize)}
}

// losses says which machines were lost, and how.
func (s *site) losses() error {
	if len(s.remotes) == 0 {
		return nil
	}
	const mostNamed = 3 // If the cluster itself has gone, all of them are lost for one reason.
	var lost []error
	for _, remote := range s.remotes {
		if len(lost) == mostNamed {
			break
		} else if err := remote.Loss(); err != nil {
			lost = append(lost, err)
		}
	}
	return errors.Join(lost...)
}

// completeTo is the time up to which every machine has reported, if one has been lost, and otherwise now.
func (l *Lab) completeTo(now units.Time) units.Time {
	for _, remote := range l.site.remotes {
		select {
		case <-remote.Over():
			now = min(now, l.heardBy(l.clock.At(remote.LastHeard())))
		default:
		}
	}
	return now
}
