package cli

import (
	"context"
	"fmt"
	"os"
	"strings"
	"time"

	"golang.org/x/term"

	"fairnet/internal/run"
	"fairnet/internal/schemes/registry"
	"fairnet/internal/view/phrase"
	"fairnet/internal/view/table"
)

const (
	redrawEvery = 150 * time.Millisecond
	askEvery    = 50 * time.Millisecond
)

// watch waits for a run to end, or for ctx. On a terminal it shows the rates as they move.
func (r request) watch(ctx context.Context, running run.Driver) {
	if r.measuring != nil {
		r.measuring.Store(true)
	}
	var redraw <-chan time.Time
	screen, isFile := r.notes.(*os.File)
	if isFile && isTerminal(screen) {
		// A snapshot of very many flows takes time that their packets need.
		ticker := time.NewTicker(max(redrawEvery, time.Duration(len(r.plan.Scenario.Flows))*100*time.Microsecond))
		defer ticker.Stop()
		redraw = ticker.C
	}
	// Built-in schemes print nothing, so most runs need not be woken to ask.
	var ask <-chan time.Time
	if r.enough != nil || !registry.BuiltIn(r.plan.Scheme) || len(r.flags.schemes.Added()) > 0 {
		ticker := time.NewTicker(askEvery)
		defer ticker.Stop()
		ask = ticker.C
	}
	drawn := 0
	draw := func(lines []string) {
		var frame strings.Builder
		if drawn > 0 {
			fmt.Fprintf(&frame, "\r\x1b[%dA", drawn)
		}
		for _, line := range lines {
			frame.WriteString(line + "\x1b[K\n")
		}
		if drawn+len(lines) > 0 {
			fmt.Fprint(screen, frame.String(), "\x1b[J")
		}
		drawn = len(lines)
	}
	defer draw(nil)
	shown := 0
	showPrinted := func() {
		if lines := running.Printed(); len(lines) > shown {
			draw(nil)
			writePrinted(lines[shown:])
			shown = len(lines)
		}
	}
	defer showPrinted()
	for {
		select {
		case <-ctx.Done():
			return
		case <-running.Done():
			return
		case <-ask:
			if showPrinted(); r.enough != nil && r.enough(running) {
				_, _ = running.Stop() // The run gets the same answer when it stops the driver itself.
			}
		case <-redraw:
			width, height, err := term.GetSize(int(screen.Fd()))
			if err != nil || width == 0 {
				width, height = 80, 24
			}
			draw(table.Progress(running.Snapshot(), r.plan.Scenario.Duration, width, height-1))
		}
	}
}

// writePrinted shows lines that a scheme has printed. Standard output is kept for results.
func writePrinted(lines []string) {
	for _, line := range lines {
		fmt.Fprintln(os.Stderr, phrase.Harmless(line))
	}
}
