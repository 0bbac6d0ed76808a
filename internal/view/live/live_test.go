package live

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"fairnet/internal/view/viewtest"
	"fairnet/result"
)

const token = "secret"

type fakeLab struct {
	now     *result.Snapshot
	changes [][]string
}

func (l *fakeLab) Snapshot() *result.Snapshot { return l.now }

func (l *fakeLab) Done() <-chan struct{} { return nil }

func (l *fakeLab) Set(words []string) error {
	if words[0] != "link" {
		return errors.New("no such subject")
	}
	l.changes = append(l.changes, words)
	return nil
}

func ask(lab Lab, method, url, body string, headers ...string) *httptest.ResponseRecorder {
	return askServer(NewServer(func() (Lab, bool) { return lab, true }, token), method, url, body, headers...)
}

// askServer hands a request straight to the handler. Headers come in pairs of name and value.
func askServer(server *Server, method, url, body string, headers ...string) *httptest.ResponseRecorder {
	request, response := httptest.NewRequest(method, url, strings.NewReader(body)), httptest.NewRecorder()
	for pair := range slices.Chunk(headers, 2) {
		request.Header.Set(pair[0], pair[1])
	}
	server.ServeHTTP(response, request)
	return response
}

func TestWhoMayChangeALab(t *testing.T) {
	const change, bearer = `["link", "a", "b", "loss=5%"]`, "Bearer " + token
	for name, c := range map[string]struct {
		method, body string
		headers      []string
		status       int
	}{
		"the page":     {"POST", change, []string{"Authorization", bearer, "Origin", "http://localhost:8471"}, 204},
		"a script":     {"POST", change, []string{"Authorization", bearer}, 204},
		"no token":     {"POST", change, nil, 403},
		"wrong token":  {"POST", change, []string{"Authorization", bearer + "x"}, 403},
		"another site": {"POST", change, []string{"Authorization", bearer, "Origin", "http://other.test"}, 403},
		"another port": {"POST", change, []string{"Authorization", bearer, "Sec-Fetch-Site", "same-site"}, 403},
		"a preflight":  {"OPTIONS", "", []string{"Origin", "http://other.test"}, 405},
		"a link":       {"GET", change, []string{"Authorization", bearer}, 404},
		"no words":     {"POST", "[]", []string{"Authorization", bearer}, 400},
		"too long":     {"POST", `["` + strings.Repeat("x", 1<<20) + `"]`, []string{"Authorization", bearer}, 400},
		"refused":      {"POST", `["moon"]`, []string{"Authorization", bearer}, 422},
	} {
		lab := &fakeLab{}
		got := ask(lab, c.method, "http://localhost:8471/api/set", c.body, c.headers...)
		if got.Code != c.status || (len(lab.changes) == 1) != (c.status == 204) {
			t.Errorf("%s: status %d (%s), changes %q", name, got.Code, got.Body, lab.changes)
		}
	}
}

func TestAnEmptyTokenAllowsNoChange(t *testing.T) {
	request := httptest.NewRequest(http.MethodPost, "/", nil)
	request.Header.Set("Authorization", "Bearer ")
	if newGuard("").hasToken(request) {
		t.Error("it does")
	}
}

func TestWhoMayReadALab(t *testing.T) {
	lab := &fakeLab{now: viewtest.Snapshot([]string{"x"})}
	for _, c := range []struct {
		url, header, value string
		status             int
	}{
		{"http://127.0.0.1:8471/", "User-Agent", "Mozilla/5.0", 200},
		{"http://[::1]:8471/api/state", "User-Agent", "Mozilla/5.0", 200},
		{"http://localhost/metrics", "User-Agent", "Mozilla/5.0", 200},
		{"http://other.test/api/state", "User-Agent", "Mozilla/5.0", 403},
		{"http://other.test/api/map", "User-Agent", "Mozilla/5.0", 403},
		{"http://other.test/metrics", "User-Agent", "Mozilla/5.0", 403},
		{"http://lab.test/api/state", "Authorization", "Bearer " + token, 200},
		{"http://lab.test/metrics", "User-Agent", "Prometheus/2.42.0", 200},
	} {
		got := ask(lab, "GET", c.url, "", c.header, c.value)
		if got.Code != c.status || strings.Contains(got.Body.String(), token) {
			t.Errorf("%s as %s: status %d", c.url, c.value, got.Code)
		}
	}
}

func TestStateIsBoundedAndLeavesTheSnapshotAlone(t *testing.T) {
	lab := &fakeLab{now: viewtest.Snapshot(viewtest.Names(mostFlows + 5))}
	lab.now.Flows[0].Active = false
	var got state
	if err := json.Unmarshal(ask(lab, "GET", "http://localhost/api/state?port=b>a", "").Body.Bytes(), &struct {
		*state
		Groups  json.RawMessage `json:"groups"`
		Palette json.RawMessage `json:"palette"`
	}{state: &got}); err != nil {
		t.Fatal(err)
	}
	if len(got.Flows) != mostFlows || got.FlowsOmitted != 5 || !slices.Equal(got.Tables, []int{1, 0}) || got.Ports[0].Arrow.Class != "bottleneck" {
		t.Errorf("%d flows, %d omitted, tables %v, arrow %+v", len(got.Flows), got.FlowsOmitted, got.Tables, got.Ports[0].Arrow)
	}
	if lab.now.Flows[0].Bottleneck == "" {
		t.Error("the snapshot was changed")
	}
}

func TestALabThatIsNotReady(t *testing.T) {
	if got := ask(&fakeLab{}, "GET", "http://localhost/api/state", ""); got.Code != http.StatusServiceUnavailable {
		t.Errorf("status %d", got.Code)
	}
}

func TestAChangeActsOnlyOnItsOwnLabAndInTime(t *testing.T) {
	first, second := &fakeLab{now: viewtest.Snapshot([]string{"x"})}, &fakeLab{now: viewtest.Snapshot([]string{"x"})}
	lab := first
	server := NewServer(func() (Lab, bool) { return lab, true }, token)
	var seen struct {
		Lab   string `json:"lab"`
		Clock int64  `json:"clock_ms"`
	}
	if err := json.Unmarshal(askServer(server, "GET", "http://localhost/api/state", "").Body.Bytes(), &seen); err != nil {
		t.Fatal(err)
	}
	send := func(deadline string) int {
		return askServer(server, "POST", "http://localhost/api/set", `["link"]`, "Authorization", "Bearer "+token, labHeader, seen.Lab, deadlineHeader, deadline).Code
	}
	inAnHour := fmt.Sprint(seen.Clock + 3_600_000)
	got := []int{send(inAnHour), send(fmt.Sprint(seen.Clock - 1)), send("soon")}
	lab = second
	if got = append(got, send(inAnHour)); !slices.Equal(got, []int{204, 409, 400, 409}) || len(first.changes) != 1 || len(second.changes) != 0 {
		t.Errorf("statuses %v; changes %q and %q", got, first.changes, second.changes)
	}
}

func TestBadgesSayWhatTheJudgeFound(t *testing.T) {
	for want, alter := range map[string]func(*result.Snapshot){
		"passed ✓ Allowed rates have settled within 1% of the fair rates": func(*result.Snapshot) {},
		"failed ✗ Delivered rates have not settled within 25% of the fair rates": func(s *result.Snapshot) {
			s.JudgedBy, s.Tolerance, s.Converged = "delivered", 0.25, new(false)
		},
		"unjudged Rates not judged: too short":                                             func(s *result.Snapshot) { s.Outcome = result.Outcome{Unjudged: "too short"} },
		"failed ✗ Received: NOT FAIR; worst share 50%, fairness 1.000":                     func(s *result.Snapshot) { s.Fair, s.WorstShare = new(false), new(0.5) },
		"untrusted ✗ The machine is not keeping up":                                        func(s *result.Snapshot) { s.Fidelity.OK = false },
		"unjudged Machine: no verdict, since nothing ran":                                  func(s *result.Snapshot) { s.Fidelity = result.Fidelity{Unjudged: "nothing ran"} },
		"unjudged 1 flow cut off. Others received: fair; worst share 100%, fairness 1.000": func(s *result.Snapshot) { s.Flows[0].LimitedBy = result.ByBreak },
	} {
		snapshot := viewtest.Snapshot([]string{"x", "y"})
		alter(snapshot)
		if got := badges(snapshot); !slices.ContainsFunc(got, func(b badge) bool { return string(b.Grade)+" "+b.Text == want }) {
			t.Errorf("want %q among %+v", want, got)
		}
	}
}

func TestTheStateHasATableOfTransfers(t *testing.T) {
	lab := &fakeLab{now: viewtest.Snapshot([]string{"f"})}
	lab.now.Transfers = viewtest.LiveTransfers(viewtest.Names(mostTransfers + 2))
	var got struct {
		Transfers [][]string
		Omitted   int `json:"transfers_omitted"`
	}
	if err := json.Unmarshal(ask(lab, "GET", "http://localhost:8471/api/state", "").Body.Bytes(), &got); err != nil {
		t.Fatal(err)
	}
	if len(got.Transfers) != mostTransfers+1 || got.Omitted != 2 || !slices.Equal(got.Transfers[0], []string{"f1", "5", "2", "3", "40ms"}) {
		t.Errorf("got %+v", got)
	}
}

func TestTheStateSaysWhatStepsLose(t *testing.T) {
	lab := &fakeLab{now: viewtest.Snapshot([]string{"f"})}
	lab.now.Flows[0].Optimal, lab.now.Flows[0].Unstepped = 3e6, 4e6
	const want = `"steps":"The fair rates are whole steps: 75.0% of plain max-min in all, and 75.0% for the worst-off flow, f"`
	if got := ask(lab, "GET", "http://localhost:8471/api/state", "").Body.String(); !strings.Contains(got, want) {
		t.Error(got)
	}
}
