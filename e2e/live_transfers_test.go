//go:build linux

package e2e

import (
	"testing"

	"fairnet/internal/tools/testenv"
)

func TestLivePageCountsTransfersInPlaceOfRates(t *testing.T) {
	testenv.NeedAll(t)
	testenv.NeedProgram(t, "chromium")
	_, address, _ := listen(t, writeScenario(t, `
duration: 5min
links: [{between: [a, b], capacity: 10Mbit/s, delay: 2ms}]
workloads: [{name: '<b>web', from: a, to: b, arrivals: 20/s, size: 3kB}]
`))
	b := openBrowser(t, "http://"+address+"/")
	b.holds(`Number(document.querySelector("#transfers td:nth-child(4)")?.textContent) >= 40`)
	b.holds(`document.querySelector("#transfers td").textContent === "<b>web"`)
	b.holds(`document.querySelector("#transfers").checkVisibility() && !document.querySelector("#rates").checkVisibility()`)
}
