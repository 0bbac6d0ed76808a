//go:build linux

package e2e

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/chromedp/chromedp"

	"fairnet/internal/tools/testenv"
)

// watch starts a long run, and opens its live page with the token.
func watch(t *testing.T, scenario string, flags ...string) (b *browser, run *job, address string) {
	t.Helper()
	testenv.NeedProgram(t, "chromium")
	run, address, token := listen(t, append([]string{scenario, "--set", "duration=5min"}, flags...)...)
	b = openBrowser(t, "http://"+address+"/#token="+token)
	b.holds(`document.querySelector("#flows button:enabled")`)
	return b, run, address
}

func evaluateIn[T any](b *browser, expression string) T {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](expression))
	if err != nil {
		b.t.Fatal(err)
	}
	return value
}

// holds waits until an expression is true in the page.
func (b *browser) holds(expression string) {
	b.t.Helper()
	eventually(b.t, expression, func() bool { return evaluateIn[bool](b, "Boolean("+expression+")") })
}

// locks waits for a kind of notice, under which nothing can be changed.
func (b *browser) locks(kind string) {
	b.t.Helper()
	b.holds(fmt.Sprintf(`document.querySelector("#notice[data-kind=%s]:not([hidden])")`, kind))
	b.shows("main button:enabled")
}

func signalJob(t *testing.T, j *job, signal syscall.Signal) {
	t.Helper()
	if err := j.Process.Signal(signal); err != nil {
		t.Fatal(err)
	}
}

const chainOfFour = `
name: chain
links: [{between: [a, b]}, {between: [b, c]}, {between: [c, d]}]
defaults: {link: {capacity: 1Mbit/s}}
flows: [{name: long, path: [a, b, c, d]}, {name: short, path: [a, b]}]
`

func TestLivePageKnowsOneLabFromTheNext(t *testing.T) {
	testenv.NeedAll(t)
	b, first, address := watch(t, writeScenario(t, chainOfFour))
	b.shows("#link option", "a – b", "b – c", "c – d")
	signalJob(t, first, syscall.SIGINT)
	b.locks("ended")
	first.wait(t)

	other := strings.NewReplacer("chain", "other", "long", "far", "[a,", "[p,", "d]", "q]").Replace(chainOfFour)
	second, _, token := listen(t, writeScenario(t, other), "--set", "duration=5min", "--listen", address)
	b.locks("replaced")
	b.shows("#link option", "p – b", "b – c", "c – q")
	b.shows("#map [data-switch] text", "p", "b", "c", "q")
	b.shows("#rates-legend > span", "far", "short", "fair rate")

	evaluateIn[string](b, fmt.Sprintf(`location.hash = "token=%s"`, token))
	b.holds(`document.querySelector("#cut:enabled")`)
	b.do(chromedp.Click("#cut"))
	b.shows("#map-legend > span:first-child", "down: p\u2009–\u2009b")
	signalJob(t, second, syscall.SIGKILL)
	b.locks("unreachable")
}

func TestLivePageTellsOfAHungLabAndDropsItsChange(t *testing.T) {
	testenv.NeedAll(t)
	b, run, address := watch(t, writeScenario(t, chainOfFour))
	signalJob(t, run, syscall.SIGSTOP)
	b.holds(`document.querySelector("#cut").click() ?? true`)
	b.locks("hung")
	b.holds(`document.querySelector("#answer").textContent.startsWith("No answer to: link a b down=true")`)
	signalJob(t, run, syscall.SIGCONT)

	// Had the lab made the cut, this change would open the third epoch.
	b.holds(`document.querySelector("#flows button:enabled")`)
	b.do(chromedp.Click("#flows tr:nth-child(2) button"))
	b.shows("#flows td:nth-child(5)", "a>b", "not active")
	if metrics := fetch("http://" + address + "/metrics"); !strings.Contains(metrics, `port_up{port="a>b"} 1`) || !strings.HasPrefix(b.texts("#epoch")[0], "Epoch 2,") {
		t.Errorf("the lab was cut: %q", b.texts("#epoch"))
	}
}

func TestLivePageTellsOfAClockThatStandsStill(t *testing.T) {
	testenv.NeedAll(t)
	b, _, _ := watch(t, writeScenario(t, chainOfFour))
	// No signal stops a lab's clock and spares its server, so the page is given one answer again and again.
	b.holds(`(window.realFetch = fetch) && (window.fetch = async (...request) =>
		new Response(window.stuck ??= await (await realFetch(...request)).text()))`)
	b.locks("frozen")
	b.holds(`window.fetch = realFetch`)
	b.holds(`document.querySelector("#cut:enabled")`)
}

func TestLivePageAsksBeforeItChangesTheNextRunOfAComparison(t *testing.T) {
	testenv.NeedAll(t)
	testenv.NeedProgram(t, "chromium")
	b := openBrowser(t, "about:blank")
	runs := start(t, program("fairnet", "compare", writeScenario(t, chainOfFour), "--set", "duration=3s", "--repeat", "50", "--listen", "127.0.0.1:0"))
	var page string
	eventually(t, "the live page", func() bool {
		page = regexp.MustCompile(`http://\S+#token=\w+\n`).FindString(runs.stderr.String())
		return page != ""
	})
	b.do(chromedp.Navigate(strings.TrimSpace(page)))
	b.locks("replaced")
	b.holds(`document.querySelector("#notice-text").textContent.startsWith("Another lab of chain")`)
	b.holds(`document.querySelector("#accept:not([hidden])")?.click() ?? document.querySelector("#cut:enabled")`)
}

func TestLivePageChangesASlowedLab(t *testing.T) {
	testenv.NeedAll(t)
	b, _, _ := watch(t, writeScenario(t, chainOfFour), "--slowdown", "20")
	b.shows("#flows td:nth-child(2)", "475 kbit/s", "475 kbit/s")
	b.do(chromedp.SendKeys("#capacity", "400kbit/s\r"))
	b.shows("#answer", "Done: link a b capacity=400kbit/s")
	b.shows("#flows td:nth-child(2)", "190 kbit/s", "190 kbit/s")
	b.shows("#flows td:nth-child(3)", "190 kbit/s", "190 kbit/s")
	if epoch := b.texts("#epoch")[0]; !regexp.MustCompile(`^Epoch 2, .*400kbit/s`).MatchString(epoch) {
		t.Errorf("the newest change is %q", epoch)
	}
	// A slowed clock is neither a hung lab nor a frozen one.
	b.shows("body.stale #notice")
}

func TestLivePageKeepsRowsAndColoursWithNames(t *testing.T) {
	testenv.NeedAll(t)
	testenv.NeedProgram(t, "chromium")
	u := currentUser(t)
	u.must("up --name rows --listen 127.0.0.1:0", writeScenario(t, strings.Replace(chainOfFour, "[a, b]}]", "[a, b], count: 3}]", 1)))
	b := openBrowser(t, u.status("rows").URL)
	const colours = `[...document.querySelectorAll("#flows tr")].map(row => row.firstChild.textContent + row.style.cssText)`
	b.shows("#flows button:enabled", "Stop", "Stop", "Stop", "Stop")
	before := evaluateIn[[]string](b, colours)
	names := b.texts("#flows td:first-child")
	b.do(chromedp.Focus("#flows tr:nth-child(2) button"))
	u.must("remove rows long")
	b.shows("#rates-legend > span", slices.Concat([]string{"long (removed)"}, names[1:], []string{"fair rate"})...)
	b.do(chromedp.KeyEvent("\r"))
	b.shows("#flows button", "Start", "Stop", "Stop")
	if after := evaluateIn[[]string](b, colours); !slices.Equal(after, before[1:]) {
		t.Errorf("rows were %q, and are %q", before, after)
	}

	// A link that is cut is thin dashes, and a click beside them chooses it.
	u.must("set rows link c d down=true")
	b.holds(`document.querySelector("#map .down")`)
	at := evaluateIn[[2]float64](b, `(r => [r.left + r.width / 3, r.top - 5])(document.querySelector("#map .down path").getBoundingClientRect())`)
	b.do(chromedp.MouseClickXY(at[0], at[1]))
	b.shows("#link option:checked, #cut", "c – d", "Restore")
	u.must("down rows")
	b.locks("ended")
}

// liveLayoutFaults lists what is off the page, cut off or split over two lines.
const liveLayoutFaults = `(() => {
	const faults = [], width = document.documentElement.clientWidth;
	for (const e of document.querySelectorAll("html, td, th, .scroll, #flows-box, #badges p"))
		if (e.scrollWidth > e.clientWidth + 1) faults.push("overflows: " + e.tagName + " " + e.textContent.slice(0, 60));
	for (const e of document.querySelectorAll("section"))
		if (e.scrollHeight > e.clientHeight + 1) faults.push("runs into the next: " + e.textContent.trim().slice(0, 20));
	for (const e of document.querySelectorAll("button, select, input, #map text"))
		if (e.getBoundingClientRect().right > width || e.getBoundingClientRect().left < 0) faults.push("off the page: " + e.textContent);
	for (const walk = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT); walk.nextNode(); )
		for (const word of walk.currentNode.data.matchAll(/[^ \n]+/g)) {
			const range = new Range();
			range.setStart(walk.currentNode, word.index);
			range.setEnd(walk.currentNode, word.index + word[0].length);
			if (new Set([...range.getClientRects()].map((r) => Math.round(r.bottom))).size > 1 && !walk.currentNode.parentElement.closest("svg")) faults.push("split: " + word[0]);
		}
	return faults;
})()`

func TestLivePageFitsAPhoneAndAProjector(t *testing.T) {
	testenv.NeedAll(t)
	long := strings.NewReplacer("[a,", "[frankfurt-am-main-core-router-01,", " b", " amsterdam_science_park_edge_02", "[b,", "[amsterdam_science_park_edge_02,",
		"long", "video-conference-lecture-hall-north", "short", "nightly_backup_of_the_library_07").Replace(chainOfFour)
	tree := fairnet(t, "generate", "fat-tree", "--capacity", "1Mbit/s").ok(t)
	for _, scenario := range []string{long, tree} {
		b, run, _ := watch(t, writeScenario(t, scenario), "--processes", "core")
		for _, screen := range []struct {
			width, height int64
			frame         string
		}{{390, 844, "0 0 400 "}, {1280, 720, "0 0 720 "}} {
			b.do(chromedp.EmulateViewport(screen.width, screen.height))
			b.holds(fmt.Sprintf(`document.querySelector("#map svg").getAttribute("viewBox").startsWith(%q)`, screen.frame))
			for _, font := range []string{"sans-serif", "monospace"} {
				evaluateIn[string](b, fmt.Sprintf("document.body.style.fontFamily = %q", font))
				if faults := evaluateIn[[]string](b, liveLayoutFaults); len(faults) > 0 {
					t.Errorf("%s at %d px in %s: %q", b.texts("#scenario"), screen.width, font, faults)
				}
			}
		}
		links := b.texts("#link option")
		if slices.Sort(links); len(slices.Compact(slices.Clone(links))) != len(links) {
			t.Errorf("links cannot be told apart: %q", links)
		}
		signalJob(t, run, syscall.SIGINT)
		run.wait(t)
	}
}
