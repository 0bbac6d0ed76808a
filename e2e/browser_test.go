//go:build linux

package e2e

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"fairnet/internal/tools/testenv"
)

// browser is a headless Chromium. Anything on its console fails the test, except requests to a lab
// that has gone.
type browser struct {
	t       *testing.T
	ctx     context.Context
	console output
}

var labGone = regexp.MustCompile(`net::ERR_(CONNECTION_\w+|SOCKET_NOT_CONNECTED|EMPTY_RESPONSE|INCOMPLETE_CHUNKED_ENCODING|CONTENT_LENGTH_MISMATCH)|status of 503`)

func openBrowser(t *testing.T, url string) *browser {
	t.Helper()
	options := append(slices.Clone(chromedp.DefaultExecAllocatorOptions[:]),
		chromedp.ExecPath(testenv.NeedProgram(t, "chromium")), chromedp.DisableGPU, chromedp.WindowSize(1440, 1100),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)

	b := &browser{t: t, ctx: ctx}
	messages := chromedp.Console(ctx)
	go func() {
		for message, err := range messages {
			if err != nil {
				return
			}
			if !labGone.MatchString(fmt.Sprint(message)) {
				fmt.Fprintln(&b.console, message)
			}
		}
	}()
	t.Cleanup(func() {
		if said := b.console.String(); said != "" {
			t.Errorf("the console says:\n%s", said)
		}
	})
	b.do(chromedp.Navigate(url))
	return b
}

func (b *browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.t.Fatal(err)
	}
}

// texts is the text of each element that a CSS selector finds.
func (b *browser) texts(selector string) []string {
	b.t.Helper()
	quoted, _ := json.Marshal(selector)
	texts, err := chromedp.Run(b.ctx, chromedp.Evaluate[[]string](fmt.Sprintf("[...document.querySelectorAll(%s)].map(e => e.textContent)", quoted)))
	if err != nil {
		b.t.Fatal(err)
	}
	return texts
}

// shows waits until a selector finds exactly these texts.
func (b *browser) shows(selector string, want ...string) {
	b.t.Helper()
	var got []string
	defer func() {
		if !slices.Equal(got, want) {
			b.t.Logf("it shows %q", got)
		}
	}()
	eventually(b.t, fmt.Sprintf("%s to show %q", selector, want), func() bool {
		got = b.texts(selector)
		return slices.Equal(got, want)
	})
}

// listen starts a run with a live page, and gives the page's address and its token.
func listen(t *testing.T, arguments ...string) (run *job, address, token string) {
	t.Helper()
	run = start(t, program("fairnet", append([]string{"run", "--json", "--listen", "127.0.0.1:0"}, arguments...)...))
	var printed []string
	eventually(t, "the live page", func() bool {
		printed = regexp.MustCompile(`http://(\S+)/#token=(\w+)\n`).FindStringSubmatch(run.stderr.String())
		return printed != nil && fetch("http://"+printed[1]+"/metrics") != ""
	})
	return run, printed[1], printed[2]
}

func TestLivePageChangesALab(t *testing.T) {
	testenv.NeedProgram(t, "chromium")
	const allowed = "#flows td:nth-child(3)"
	_, address, token := listen(t, writeScenario(t, awkwardScenario), "--set", "duration=5min")
	b := openBrowser(t, "http://"+address+"/")
	b.shows("#flows td:first-child", awkwardNames...)
	b.shows("#flows button:disabled", "Stop", "Stop", "Stop", "Stop")

	b.do(chromedp.Navigate("about:blank"), chromedp.Navigate("http://"+address+"/#token="+token))
	b.shows(allowed, "3.00 Mbit/s", "3.00 Mbit/s", "3.00 Mbit/s", "3.00 Mbit/s")
	b.shows("#rates-legend > span", append(slices.Clone(awkwardNames), "fair rate")...)
	b.shows("#tables article:first-child h3", "a>../b advertises 3.00\u00a0Mbit/s")

	b.do(chromedp.SendKeys("#loss", "5%"), chromedp.Click("#apply"))
	b.shows("#answer", "Done: link a ../b loss=5%")
	lost := regexp.MustCompile(`dropped_packets_total\{port="a>../b",reason="loss"\} [1-9]`)
	eventually(t, "packets to be lost", func() bool { return lost.MatchString(fetch("http://" + address + "/metrics")) })

	b.do(chromedp.Click("#flows tr:nth-child(2) button"))
	b.shows(allowed, "4.00 Mbit/s", "–", "4.00 Mbit/s", "4.00 Mbit/s")
	b.do(chromedp.SendKeys("#capacity", "7.5Mbit/s\r"))
	b.shows(allowed, "2.00 Mbit/s", "–", "2.00 Mbit/s", "2.00 Mbit/s")

	b.do(chromedp.Click("#cut"))
	b.shows("#flows td:nth-child(5)", "path broken", "not active", "path broken", "path broken")
	b.shows("#cut", "Restore")
	b.do(chromedp.Click("#cut"), chromedp.Click("#flows tr:nth-child(2) button"))
	b.shows(allowed, "1.50 Mbit/s", "1.50 Mbit/s", "1.50 Mbit/s", "1.50 Mbit/s")
	b.shows("body script")
	if location, err := chromedp.Run(b.ctx, chromedp.Location()); err != nil || location != "http://"+address+"/" {
		t.Errorf("the address bar shows %q (%v)", location, err)
	}
}

func TestReportOpensInABrowser(t *testing.T) {
	dir := t.TempDir()
	fairnet(t, "run", writeScenario(t, awkwardScenario), "--net", "virtual", "--out", dir).ok(t)
	// Alone in a folder, it can lean on no other file.
	alone := filepath.Join(t.TempDir(), "report.html")
	if err := os.Rename(filepath.Join(dir, "report.html"), alone); err != nil {
		t.Fatal(err)
	}
	b := openBrowser(t, "file://"+alone)
	b.shows("#verdict", "Every flow settled within 1% of its fair rate and received its share.")
	b.shows("#flows figcaption", awkwardNames...)
	b.shows("script")
	b.shows("#topology [data-port].bottleneck text", "80% of 15Mbit/s")
	for _, want := range append([]string{"allowed rate (Mbit/s)"}, awkwardNames...) {
		if !slices.Contains(b.texts("#rates svg text"), want) {
			t.Errorf("the plot of rates does not say %q", want)
		}
	}
}
