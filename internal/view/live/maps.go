package live

import (
	"sync"

	"fairnet/internal/view/netmap"
	"fairnet/result"
)

// mapCache keeps a lab's layouts, which take a moment to find.
type mapCache struct {
	mutex   sync.Mutex
	lab     string
	layouts map[netmap.Frame]*netmap.Map
	version int
}

// scene puts a snapshot on its lab's map. The number changes with the lab.
func (c *mapCache) scene(lab string, frame netmap.Frame, s *result.Snapshot, ports []netmap.Port) (*netmap.Scene, int) {
	states := make(map[string]string, len(s.Switches))
	for _, sw := range s.Switches {
		states[sw.Name] = sw.State
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.lab != lab {
		c.lab, c.layouts, c.version = lab, map[netmap.Frame]*netmap.Map{}, c.version+1
	}
	if c.layouts[frame] == nil {
		c.layouts[frame] = frame.Map(s.Switches, ports)
	}
	scene := c.layouts[frame].Scene(ports, states)
	for _, f := range s.Flows {
		if f.Active && f.Sinks != nil {
			scene.Trees = append(scene.Trees, netmap.Tree{Name: f.Name, Sinks: f.Sinks})
		}
	}
	return scene, c.version
}

func frameNamed(name string) netmap.Frame {
	switch name {
	case "narrow":
		return netmap.Narrow
	case "low":
		return netmap.Low
	}
	return netmap.Wide
}

func mapPorts(s *result.Snapshot) []netmap.Port {
	bottlenecks := map[string]bool{}
	for _, f := range s.Flows {
		if f.Active {
			bottlenecks[f.Bottleneck] = true
		}
	}
	ports := make([]netmap.Port, len(s.Ports))
	for i, p := range s.Ports {
		ports[i] = netmap.Port{
			From: p.From, To: p.To, Capacity: p.Capacity, Delay: p.Delay, Load: p.Load, Loss: p.Loss, FaultsOn: p.FaultsOn,
			Unmeasured: s.Verdict != nil && s.Window == 0, Bottleneck: bottlenecks[p.Name], Down: p.Down,
		}
	}
	return ports
}
