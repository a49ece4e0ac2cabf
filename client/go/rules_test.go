package enlist

import (
	"errors"
	"testing"
	"time"
)

const (
	second = 1_000_000
	noon   = 1000 * second
)

var now = time.Now()

// Each holds revision 5 of the database "a".
var (
	tableA      = &table{databaseID: "a", revision: 5}
	freshA      = held{table: tableA, micros: noon, advanced: now.Add(-staleAfter + 1)}
	staleA      = held{table: tableA, micros: noon, advanced: now.Add(-staleAfter)}
	releaseA    = held{table: tableA, firstRelease: true, advanced: freshA.advanced}
	releaseFile = held{table: tableA, firstRelease: true, fromFile: true, advanced: freshA.advanced}
)

func offerOf(database string, revision, micros int64) offer {
	return offer{databaseID: database, revision: revision, micros: micros}
}

func (o offer) synced() offer    { o.inSync = true; return o }
func (o offer) confirmed() offer { o.pinned = true; return o }
func (o offer) released() offer  { o.firstRelease = true; return o }

func TestJudgeKeepsTheFresherTable(t *testing.T) {
	for name, c := range map[string]struct {
		held      held
		offer     offer
		own       string
		streaming bool
		refusal   error
	}{
		"the first table":                    {offer: offerOf("b", 0, 0)},
		"the first table of its own id":      {offer: offerOf("a", 0, 0), own: "a"},
		"the first table of another id":      {offer: offerOf("b", 0, 0), own: "a", refusal: ErrOtherDatabase},
		"its own id beats a switch":          {held: staleA, offer: offerOf("b", 9, noon).confirmed(), own: "a", refusal: ErrOtherDatabase},
		"the first release, older":           {held: releaseA, offer: offerOf("a", 1, 0).released(), streaming: true},
		"the first release, other database":  {held: releaseA, offer: offerOf("b", 1, 0).released()},
		"its file, older":                    {held: releaseFile, offer: offerOf("a", 1, 0).released()},
		"its file, other database":           {held: releaseFile, offer: offerOf("b", 9, 0).released(), refusal: ErrOtherDatabase},
		"an older first release":             {held: freshA, offer: offerOf("a", 4, 0).released(), refusal: errNoFresher},
		"an unconfirmed switch":              {held: staleA, offer: offerOf("b", 9, 2*noon).synced(), refusal: ErrOtherDatabase},
		"a switch before the table is stale": {held: freshA, offer: offerOf("b", 9, noon).confirmed(), refusal: errNotYetStale},
		"a confirmed switch":                 {held: staleA, offer: offerOf("b", 1, 1).confirmed()},
		"a clock that was ahead":             {held: staleA, offer: offerOf("a", 1, 1).synced(), streaming: true},
		"the same, before it is stale":       {held: freshA, offer: offerOf("a", 1, 1).synced(), refusal: errNoFresher},
		"a restore":                          {held: freshA, offer: offerOf("a", 1, noon+2*second+1)},
		"a table from before a restore":      {held: staleA, offer: offerOf("a", 9, noon-2*second-1), refusal: errNoFresher},
		"just later, and lower":              {held: freshA, offer: offerOf("a", 4, noon+2*second), refusal: errNoFresher},
		"just earlier, and higher":           {held: freshA, offer: offerOf("a", 6, noon-2*second)},
		"no time, and higher":                {held: freshA, offer: offerOf("a", 6, 0)},
		"a time against none, and lower":     {held: releaseA, offer: offerOf("a", 4, noon), refusal: errNoFresher},
		"a tie with no stream":               {held: freshA, offer: offerOf("a", 5, noon)},
		"a tie with a stream":                {held: staleA, offer: offerOf("a", 5, noon), streaming: true, refusal: errNoFresher},
	} {
		if err := c.held.judge(c.offer, c.own, c.streaming, now); !errors.Is(err, c.refusal) {
			t.Errorf("%s: got %v, want %v", name, err, c.refusal)
		}
	}
}

func TestARefusedSwitchNamesBothIDsAndTheRemedy(t *testing.T) {
	expectError(t, staleA.judge(offerOf("b", 1, 1), "", false, now),
		"b, not a; to confirm a switch, restart the replicas with --database_id=b")
}

func TestOnlyAnAdvanceResetsTheAge(t *testing.T) {
	for name, c := range map[string]struct {
		offer              offer
		onStream, onTaking bool
	}{
		"the same time":     {offerOf("a", 5, noon), false, false},
		"an earlier time":   {offerOf("a", 5, noon-1), false, false},
		"a later time":      {offerOf("a", 5, noon+1), true, true},
		"the first release": {offerOf("a", 5, 0).released(), true, true},
		"another revision":  {offerOf("a", 6, noon), false, true},
		"another database":  {offerOf("b", 5, noon), false, true},
		"in sync":           {offerOf("a", 5, 1).synced(), false, true},
	} {
		updated, taken := staleA.updated(tableA, c.offer, now), staleA.taken(tableA, c.offer, now)
		if updated.stale(now) == c.onStream || taken.stale(now) == c.onTaking {
			t.Errorf("%s: stale after an update: %v; after taking: %v", name, updated.stale(now), taken.stale(now))
		}
		if updated.micros != c.offer.micros || taken.micros != c.offer.micros {
			t.Errorf("%s: the old time is kept", name)
		}
	}
	if (held{}).taken(tableA, offerOf("a", 5, 0), now).advanced != now {
		t.Error("the first table has an age")
	}
}
