package config

import (
	"reflect"
	"strings"
	"testing"

	"fairnet/internal/schemes/registry"
)

const unlikePorts = `
algorithm: mosely
switches:
  - {name: a, host: "127.0.0.1:1", links: [{label: 0, to: b, out: "127.0.0.1:2", in: "127.0.0.1:3"}]}
  - {name: b}
hosts: [{switch: a, sources: [{id: 0, name: f, changes: [{route: [0], control_interval: 50ms}]}]}]
ports:
  - {from: a, to: b, capacity: 1Mbit/s, faults_on: feedback, parameters: {update_interval: 100ms, protocol: false},
     changes: [{at: 1s, capacity: 1Mbit/s, faults_on: all, parameters: {attempt_interval: 5ms}}]}`

func TestOwnSettingsAreWrittenAndReadAndNeedNotAgree(t *testing.T) {
	d, err := Parse(registry.Registry{}, "x", []byte(unlikePorts))
	if err != nil {
		t.Fatal(err)
	}
	text, _ := d.Marshal()
	again, err := Parse(registry.Registry{}, "x", text)
	if err != nil || !reflect.DeepEqual(again.Ports, d.Ports) || !reflect.DeepEqual(again.Hosts, d.Hosts) || d.Ports[0].Link.Parameters.Map()["protocol"] != "false" {
		t.Fatalf("%v in\n%s", err, text)
	}
	if plain, _ := Parse(registry.Registry{}, "x", []byte("algorithm: mosely")); !reflect.DeepEqual(plain.Agreed(registry.Registry{}), d.Agreed(registry.Registry{})) {
		t.Errorf("a greeting would carry %v", d.Agreed(registry.Registry{}))
	}
	for _, c := range [][3]string{
		{"algorithm: mosely", "algorithm: gmm", "port a>b: parameters: gmm has no parameter protocol"},
		{"attempt_interval: 5ms", "attempt_interval: soon", "change at 1s: parameters: attempt_interval"},
		{"100ms", `""`, "needs a value"},
		{"faults_on: feedback", "faults_on: answers", `faults_on "answers" is unknown`},
		{"50ms", "1us", "control_interval must be from"},
	} {
		if _, err := Parse(registry.Registry{}, "x", []byte(strings.Replace(unlikePorts, c[0], c[1], 1))); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %s: %v, want %q", c[1], err, c[2])
		}
	}
}
