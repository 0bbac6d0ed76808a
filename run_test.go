package fairnet_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"fairnet"
	"fairnet/internal/schemes/gmm"
	"fairnet/scheme"
	"fairnet/topology"
)

func TestRealSocketsRefuseASchemeThatNoDaemonWouldKnow(t *testing.T) {
	mine := *gmm.Scheme
	mine.Name = "mine"
	fairnet.ServeIfDaemon(&mine) // Inside a test, this is too late.
	_, err := fairnet.Run(t.Context(), "tour", fairnet.Options{Net: fairnet.Loopback, Algorithm: "mine", Schemes: []*scheme.Descriptor{&mine}})
	if err == nil || !strings.Contains(err.Error(), "ServeIfDaemon") {
		t.Errorf("got %v", err)
	}
}

func TestAnUnfitSchemeIsAnError(t *testing.T) {
	_, err := fairnet.Run(t.Context(), "tour", fairnet.Options{Schemes: []*scheme.Descriptor{{Name: "mine"}}})
	if err == nil || !strings.Contains(err.Error(), `scheme "mine": NewPort is nil`) {
		t.Errorf("got %v", err)
	}
}

func TestBadInputNamesItsPlace(t *testing.T) {
	_, err := fairnet.Run(t.Context(), "mine", fairnet.Options{Text: []byte("\nlnks: []")})
	if problems, is := errors.AsType[topology.Problems](err); !is || !strings.HasPrefix(problems.Error(), "mine:2:1") {
		t.Errorf("got %v", err)
	}
	if _, err := fairnet.Run(t.Context(), "tour", fairnet.Options{Net: "lopback"}); err == nil || !strings.Contains(err.Error(), `"loopback"`) {
		t.Errorf("got %v", err)
	}
}

func TestEndingTheContextKeepsWhatWasMeasured(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	summary, err := fairnet.Run(ctx, "parking-lot", fairnet.Options{Set: []string{"duration=100h"}})
	if err != nil || summary.Complete || len(summary.Epochs) != 1 || summary.Packets.Unaccounted != 0 {
		t.Errorf("got %+v, %v", summary, err)
	}
}
