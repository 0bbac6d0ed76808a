//go:build linux

package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"fairnet/internal/tools/testenv"
)

// These stand in for Grafana's Debian package. Its wrapper forces a config that users cannot read,
// and its server here is a child of the program, as it is under older wrappers.
const (
	grafanaWrapper = `echo "open /etc/grafana/grafana.ini: permission denied" >&2; exit 1`
	grafanaServer  = `[ "$1 $2" = "server --homepath" ] && [ -d "$GF_PATHS_BUNDLED_PLUGINS/prometheus" ] || exit 1
socat "TCP-LISTEN:$GF_SERVER_HTTP_PORT,bind=$GF_SERVER_HTTP_ADDR,fork,reuseaddr" /dev/null`
	// The containers run, but in a network of their own.
	dockerWithoutHostNetwork = `case "$*" in *" up "*) sleep 60 ;; *" ps "*) echo 0123abcd ;; esac`
)

// monitorAmong starts a copy of scripts/monitor as an ordinary user, with stand-ins for other programs.
func monitorAmong(t *testing.T, programs map[string]string, flag, wait string) (*user, *job) {
	t.Helper()
	root, u := publicFolder(t), ordinaryUser(t)
	shell(t, "..", `mkdir -p "$ROOT"/{scripts,usr/sbin,usr/share/grafana/{bin,conf},var/lib/grafana/plugins-bundled/prometheus}
		touch "$ROOT/usr/share/grafana/conf/defaults.ini"
		cp -R deploy "$ROOT"; cp scripts/monitor "$ROOT/scripts"; chmod -R a+rX "$ROOT"`, "ROOT="+root)
	for path, script := range programs {
		if err := os.WriteFile(filepath.Join(root, path), []byte("#!/bin/sh\n"+script+"\n"), 0o755); err != nil {
			t.Fatal(err)
		}
	}
	command := u.own(exec.Command(root+"/scripts/monitor", flag, sparePort(t)))
	command.Env = append(command.Env, "PATH="+root+"/usr/sbin:"+os.Getenv("PATH"), "FAIRNET_MONITOR_WAIT="+wait,
		"FAIRNET_PROMETHEUS_PORT="+sparePort(t), "FAIRNET_GRAFANA_PORT="+sparePort(t))
	return u, start(t, command)
}

func TestMonitorWithGrafanasDebianPackage(t *testing.T) {
	testenv.NeedAll(t)
	testenv.NeedProgram(t, "prometheus")
	testenv.NeedProgram(t, "socat")
	for server, want := range map[string]string{grafanaServer: "/d/fairnet", "exit 1": "Prometheus goes on"} {
		u, script := monitorAmong(t, map[string]string{"usr/sbin/grafana": grafanaWrapper, "usr/share/grafana/bin/grafana": server}, "--installed", "30")
		// The two streams are read apart, so either may be ahead.
		said := func() string { return script.stdout.String() + script.stderr.String() }
		eventually(t, "the servers, and "+want, func() bool { return strings.Contains(said(), "Watching") && strings.Contains(said(), want) })
		if len(u.running("prometheus")) != 1 {
			t.Errorf("Prometheus has gone:\n%s", said())
		}
		_ = script.Process.Signal(syscall.SIGTERM) // If it has ended, its status says why.
		if script.wait(t).ok(t); len(u.processes()) > 0 {
			t.Errorf("processes %v outlived the script", u.processes())
		}
	}
}

func TestMonitorGivesUpOnContainersThatItCannotReach(t *testing.T) {
	testenv.NeedAll(t)
	u, script := monitorAmong(t, map[string]string{"usr/sbin/docker": dockerWithoutHostNetwork}, "--docker", "1")
	if got := script.wait(t); got.status != 1 || !strings.Contains(got.stderr, "host networking") || len(u.processes()) > 0 {
		t.Errorf("%+v, and processes %v are left", got, u.processes())
	}
}
