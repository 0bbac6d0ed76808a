package transfers

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"fairnet/internal/scenario/fluid"
	"fairnet/internal/scenario/plan"
	"fairnet/result"
	"fairnet/units"
)

// Account is the book of a run that has ended.
type Account struct {
	Summary   map[string]*result.Transfers
	All       *result.Transfers
	Transfers []result.Transfer
	// Lateness is the part of their times for which the machine held up the shorter half of the transfers
	// of the workload named LateIn, the worst in that.
	Lateness float64
	LateIn   string
}

// Close sums up a run whose last epoch is the one given. A transfer that finished after its end did so
// in a network that was draining, and counts as unfinished.
func (b *Book) Close(last *plan.Epoch) (account Account) {
	if len(b.groups) == 0 {
		return account
	}
	b.epochs[len(b.epochs)-1] = last
	entries := slices.DeleteFunc(b.entries, func(e *entry) bool { return e.carrier.group == nil || e.start >= last.End })
	slices.SortFunc(entries, func(a, b *entry) int {
		return cmp.Or(cmp.Compare(a.start, b.start), cmp.Compare(a.carrier.number, b.carrier.number), cmp.Compare(a.size, b.size))
	})
	asked := make([]fluid.Transfer, len(entries))
	for i, e := range entries {
		asked[i] = fluid.Transfer{Carrier: e.carrier.number, Start: e.start, Size: e.size}
	}
	account.Summary, account.Transfers = map[string]*result.Transfers{}, make([]result.Transfer, len(entries))
	members := map[*group][]*result.Transfer{}
	for i, ideal := range fluid.Ideal(b.epochs, asked) {
		e := entries[i]
		if e.finish > last.End {
			e.finish = units.Never
		}
		g := e.carrier.group
		account.Transfers[i] = result.Transfer{
			Name: g.Name, ID: g.omitted + len(members[g]) + 1, From: b.plan.Scenario.Switches[e.carrier.from].Name, To: b.plan.Scenario.Switches[e.carrier.to].Name,
			Size: e.size, Start: e.start, Finish: e.finish, Ideal: ideal.Ideal, Alone: ideal.Alone, Resent: e.resent,
		}
		members[g] = append(members[g], &account.Transfers[i])
	}
	overloads, headStarts, lateness := b.overloads(), b.headStarts(), latenessOf(entries)
	for _, g := range b.groups {
		summary := sumUp(members[g])
		summary.Omitted, summary.Caveats = g.omitted, caveats(summary, members[g], overloads[g], headStarts[g], lateness[g])
		summary.Overloaded = overloads[g]
		if account.Summary[g.Name] = summary; lateness[g] > account.Lateness {
			account.Lateness, account.LateIn = lateness[g], g.Name
		}
	}
	account.All = b.together(&account, headStarts)
	return account
}

// together sums up every group at once, since percentiles cannot be made from those of the groups.
func (b *Book) together(account *Account, headStarts map[*group]string) *result.Transfers {
	if len(b.groups) == 1 {
		return account.Summary[b.groups[0].Name]
	}
	members := make([]*result.Transfer, len(account.Transfers))
	for i := range members {
		members[i] = &account.Transfers[i]
	}
	all, headStart := sumUp(members), ""
	for _, g := range b.groups {
		all.Omitted, all.Overloaded = all.Omitted+g.omitted, cmp.Or(all.Overloaded, account.Summary[g.Name].Overloaded)
		headStart = cmp.Or(headStart, headStarts[g])
	}
	all.Caveats = caveats(all, members, all.Overloaded, headStart, 0)
	return all
}

// latenessOf is, for each group, the part of their times for which the machine held up the transfers
// that took no longer than the median.
func latenessOf(entries []*entry) map[*group]float64 {
	finished, troubled := map[*group][]*entry{}, map[*group]bool{}
	for _, e := range entries {
		troubled[e.carrier.group] = troubled[e.carrier.group] || e.late > 0
	}
	for _, e := range entries {
		if e.finish < units.Never && troubled[e.carrier.group] {
			finished[e.carrier.group] = append(finished[e.carrier.group], e)
		}
	}
	lateness := map[*group]float64{}
	for g, all := range finished {
		// By the time that they would have taken, or being held up would move them to the longer half.
		own := func(e *entry) time.Duration { return e.finish.Sub(e.start) - e.late }
		slices.SortFunc(all, func(a, b *entry) int { return cmp.Compare(own(a), own(b)) })
		var late, took time.Duration
		for _, e := range all[:(len(all)+1)/2] {
			late, took = late+min(e.late, e.finish.Sub(e.start)), took+e.finish.Sub(e.start)
		}
		lateness[g] = float64(late) / float64(max(took, 1))
	}
	return lateness
}

// overloads names, for each workload, a port on its paths that is offered more than it can carry.
func (b *Book) overloads() map[*group]string {
	names := map[*group]string{}
	for _, epoch := range b.epochs {
		for _, id := range b.plan.Overloaded(epoch) {
			for i := range epoch.Carriers {
				if c := &epoch.Carriers[i]; slices.Contains(c.Path, id) {
					names[b.byName[c.Transfers.Name]] = b.plan.Scenario.Ports[id].Name
				}
			}
		}
	}
	return names
}

// headStarts says, for each workload, what it has that its ideal lacks.
func (b *Book) headStarts() map[*group]string {
	said := map[*group]string{}
	for _, epoch := range b.epochs {
		for i := range epoch.Carriers {
			if g := b.byName[epoch.Carriers[i].Transfers.Name]; said[g] == "" {
				said[g] = b.plan.HeadStart(epoch, &epoch.Carriers[i])
			}
		}
	}
	return said
}

// NoticeableLateness is the least part of short transfers' times that is worth a word.
const NoticeableLateness = 0.01

func caveats(summary *result.Transfers, members []*result.Transfer, overloaded, headStart string, lateness float64) []string {
	said := []string{}
	if overloaded != "" {
		said = append(said, fmt.Sprintf("the load exceeds the usable capacity of port %s, so times grow with the length of the run", overloaded))
	}
	if headStart != "" && summary.IdealMean != nil && *summary.Mean < *summary.IdealMean {
		said = append(said, "the mean time beats the ideal, which "+headStart)
	}
	if summary.Unfinished > 0 {
		var all, left units.Size
		for _, t := range members {
			if all += t.Size; t.Finish == units.Never {
				left += t.Size
			}
		}
		said = append(said, fmt.Sprintf("%d of %d did not finish, with %.3g%% of the bytes; times leave them out, and so lean low",
			summary.Unfinished, summary.Started, 100*float64(left)/float64(all)))
	}
	if summary.Few && summary.Finished > 1 {
		said = append(said, fmt.Sprintf("the 99th percentiles rest on only %d transfers, where %d would do", summary.Finished, result.FewTransfers))
	}
	if lateness > NoticeableLateness {
		said = append(said, fmt.Sprintf("the machine's lateness makes up %.2g%% of the times of the shorter half", 100*lateness))
	}
	return said
}
