package grafana

import (
	"bytes"
	"flag"
	"os"
	"regexp"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "write the dashboard's file")

const deploy = "../../../deploy/"

func read(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(deploy + name)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestFileIsInStep(t *testing.T) {
	const file = "grafana/dashboards/fairnet.json"
	want, err := Dashboard()
	if err != nil {
		t.Fatal(err)
	}
	if *update {
		if err := os.WriteFile(deploy+file, want, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if !bytes.Equal(read(t, file), want) {
		t.Errorf("deploy/%s is out of date; run: go generate ./internal/view/grafana", file)
	}
}

func TestDataSourceIsTheProvisionedOne(t *testing.T) {
	if !bytes.Contains(read(t, "grafana/provisioning/datasources/prometheus.yml"), []byte("uid: "+*source.Uid+"\n")) {
		t.Errorf("no data source has the uid %s", *source.Uid)
	}
}

func TestEveryCounterRateIsCorrectedForSlowdown(t *testing.T) {
	for _, file := range []string{"grafana/dashboards/fairnet.json", "prometheus/alerts.yml"} {
		rates := regexp.MustCompile(`\w+_total\b.*`).FindAllString(string(read(t, file)), -1)
		if len(rates) == 0 {
			t.Errorf("%s uses no counter", file)
		}
		for _, rate := range rates {
			if !strings.Contains(rate, "]) * on (instance) group_left () fairnet_slowdown") {
				t.Errorf("%s: not corrected: %s", file, rate)
			}
		}
	}
}
