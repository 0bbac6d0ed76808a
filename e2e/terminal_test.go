//go:build linux

package e2e

import (
	"io"
	"strings"
	"testing"

	"github.com/creack/pty"
)

func TestATerminalShowsRatesAsTheyMoveAndCtrlCPrintsTheTable(t *testing.T) {
	command := program("fairnet", "run", "charny-4", "--set", "duration=1m")
	command.Env = append(command.Environ(), "TERM=xterm")
	terminal, err := pty.StartWithSize(command, &pty.Winsize{Rows: 30, Cols: 100})
	if err != nil {
		t.Fatal(err)
	}
	defer terminal.Close()
	defer func() { _ = command.Process.Kill() }()
	var screen output
	go func() { _, _ = io.Copy(&screen, terminal) }()

	eventually(t, "the moving display", func() bool { return strings.Contains(screen.String(), "4.000 Mbit/s, fair 4.000 Mbit/s") })
	if _, err := terminal.WriteString("\x03"); err != nil {
		t.Fatal(err)
	}
	eventually(t, "the table", func() bool { return strings.Contains(screen.String(), "The run was cut short") })
	if err := command.Wait(); err != nil {
		t.Fatalf("%v\n%s", err, screen.String())
	}
}
