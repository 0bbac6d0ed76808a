//go:build linux

package e2e

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"fairnet/internal/tools/testenv"
)

// longNames takes the number of copies of its second flow.
const longNames = `name: a-campus-network-with-a-rather-long-name_second_edition
duration: 2s
links:
  - {between: [frankfurt-am-main-core-router-1, AnUnbrokenSwitchNameOfManyManyManyLetters], capacity: 10Mbit/s}
  - {between: [AnUnbrokenSwitchNameOfManyManyManyLetters, zurich], capacity: 5Mbit/s}
flows:
  - {name: nightly-backup-from-the-library-to-the-computing-centre, from: frankfurt-am-main-core-router-1, to: zurich}
  - {name: VideoConferenceOfTheFacultyOfEngineering, from: zurich, to: frankfurt-am-main-core-router-1, count: %d}
events:
  - {at: 1s, switch: AnUnbrokenSwitchNameOfManyManyManyLetters, state: killed}
`

func TestReportsFitAPhoneAProjectorAndPaper(t *testing.T) {
	testenv.NeedAll(t)
	testenv.NeedProgram(t, "chromium")
	const delay = "links.frankfurt-am-main-core-router-1>AnUnbrokenSwitchNameOfManyManyManyLetters.delay=1ms,5ms"
	few, many := writeScenario(t, fmt.Sprintf(longNames, 2)), writeScenario(t, fmt.Sprintf(longNames, 14))
	b, check := openBrowser(t, "about:blank"), textOf(t, "testdata", "report_layout.js")
	for name, arguments := range map[string][]string{
		"few flows":  {"run", few},
		"many flows": {"run", many},
		"bars":       {"compare", few, "--algorithms", "decbit,hayden:update_interval=20ms:protocol=false", "--repeat", "2"},
		"sweep":      {"compare", few, "--algorithms", "charny,decbit", "--vary", "defaults.link.loss=0,1%,5%", "--vary", delay, "--repeat", "2"},
	} {
		dir := t.TempDir()
		fairnet(t, append(arguments, "--net", "virtual", "--out", dir)...).ok(t)
		b.do(chromedp.Navigate("file://" + filepath.Join(dir, "report.html")))
		// A4 is 703 px wide within its margins.
		for width, media := range map[int64]string{390: "screen", 1280: "screen", 703: "print"} {
			b.do(chromedp.EmulateViewport(width, 720))
			if _, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: media}); err != nil {
				t.Fatal(err)
			}
			if faults, err := chromedp.Run(b.ctx, chromedp.Evaluate[[]string](check)); err != nil || len(faults) > 0 {
				t.Errorf("%s, on %s at %d px: %q (%v)", name, media, width, faults, err)
			}
		}
	}
}
