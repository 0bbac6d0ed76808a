package config

import (
	"fmt"
	"hash/crc32"
	"net/netip"
	"reflect"
	"strings"

	"fairnet/internal/schemes/registry"
)

// Setting is a key of a config file, and its value as text.
type Setting struct{ Key, Value string }

// Agreed lists the settings that must be alike in all daemons of a network.
func (d *Daemon) Agreed(schemes registry.Registry) []Setting {
	settings := []Setting{{"algorithm", d.Algorithm}, {"slowdown", fmt.Sprint(d.Slowdown)}}
	for field, value := range reflect.ValueOf(d.Network).Fields() {
		key, _, _ := strings.Cut(field.Tag.Get("yaml"), ",")
		settings = append(settings, Setting{key, fmt.Sprint(value)})
	}
	if d.Script != "" {
		settings = append(settings, Setting{"script", fmt.Sprintf("a text with checksum %08x", crc32.ChecksumIEEE([]byte(d.Script)))})
	}
	if descriptor, _, err := schemes.Resolve(d.Algorithm, d.Script); err == nil {
		settings[0].Value = descriptor.Name
		for _, parameter := range descriptor.Parameters {
			settings = append(settings, Setting{descriptor.Name + ":" + parameter.Name, d.Parameters[parameter.Name]})
		}
	}
	return settings
}

// Neighbour is a port or a host of another daemon.
type Neighbour struct {
	// Name is "port a>b" or "host a".
	Name    string
	Address netip.AddrPort
}

// NextTo lists, for each of Addresses, the other daemons' ports and hosts that it can trade packets with.
func (d *Daemon) NextTo() [][]Neighbour {
	directory, own := d.Directory(), map[netip.AddrPort]bool{}
	for _, address := range d.Addresses() {
		own[address] = true
	}
	var all [][]Neighbour
	// The packets of a port or a host come from one switch, and go on from another or the same.
	between := func(from, to *Switch) {
		var neighbours []Neighbour
		listed := map[netip.AddrPort]bool{}
		add := func(name string, address netip.AddrPort) {
			if address.IsValid() && !own[address] && !listed[address] {
				neighbours, listed[address] = append(neighbours, Neighbour{name, address}), true
			}
		}
		add("host "+from.Name, from.Host)
		add("host "+to.Name, to.Host)
		for _, link := range from.Links {
			add("port "+link.To+">"+from.Name, link.In)
		}
		for _, link := range to.Links {
			add("port "+to.Name+">"+link.To, link.Out)
		}
		all = append(all, neighbours)
	}
	for _, port := range d.Ports {
		between(directory[port.From], directory[port.To])
	}
	for _, host := range d.Hosts {
		between(directory[host.Switch], directory[host.Switch])
	}
	return all
}
