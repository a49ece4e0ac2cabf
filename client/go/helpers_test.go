package enlist

import (
	"bytes"
	"encoding/hex"
	"log/slog"
	"strings"
	"sync"
	"testing"
	"time"

	"enlist.example/enlist/enlistv1"
)

// Written from TS 24.008 10.5.3.13, TS 24.301 9.9.3.37A and TS 24.008 10.5.5.37.
const (
	basic     = " 34 08  03 01 11f0  03 06 11f9 "             // 110 police; 119 ambulance and fire.
	extended  = " 7a 000c 01  02 81f0 03 e7f01c  02 2143 00 " // PLMN only: 180 gas; 1234.
	permitted = " d1 "
	police110 = " 34 04  03 01 11f0 "

	ourDatabase   = "11111111-1111-1111-1111-111111111111"
	otherDatabase = "22222222-2222-2222-2222-222222222222"
)

func octets(spacedHex string) []byte {
	octets, err := hex.DecodeString(strings.ReplaceAll(spacedHex, " ", ""))
	if err != nil {
		panic(err)
	}
	return octets
}

func listsOf(basic, extended, non3GPP string) Lists {
	return Lists{Basic: IE{string(octets(basic))}, Extended: IE{string(octets(extended))}, Non3GPP: IE{string(octets(non3GPP))}}
}

// entryOf takes a network such as "262-01".
func entryOf(network, basic, extended, non3GPP string) *chunkEntry {
	parts := strings.Split(network+"--", "-")
	return &chunkEntry{
		Network:             &enlistv1.Network{Mcc: parts[0], Mnc: parts[1], Nid: parts[2]},
		EmergencyNumberList: octets(basic), ExtendedEmergencyNumberList: octets(extended), Non_3GppPolicies: octets(non3GPP),
	}
}

func wholeTable(revision int64, entries ...*chunkEntry) *chunk {
	return &chunk{Reset_: true, Complete: true, DatabaseId: ourDatabase, Revision: revision, Entries: entries,
		Freshness: &freshness{ConfirmedMicros: 1}}
}

func tableOf(t testing.TB, entries ...*chunkEntry) *table {
	t.Helper()
	table, err := new(assembler).add(wholeTable(7, entries...))
	check(t, err)
	return table
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func expectError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}

func await(t *testing.T, what string, condition func() bool) {
	t.Helper()
	for start := time.Now(); !condition(); time.Sleep(5 * time.Millisecond) {
		if time.Since(start) > 30*time.Second {
			t.Fatal("still waiting for ", what)
		}
	}
}

type logBuffer struct {
	mutex sync.Mutex
	lines bytes.Buffer
}

func (l *logBuffer) Write(line []byte) (int, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.lines.Write(line)
}

func (l *logBuffer) count(text string) int {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return strings.Count(l.lines.String(), text)
}

func (l *logBuffer) expectOnce(t *testing.T, texts ...string) {
	t.Helper()
	for _, text := range texts {
		await(t, text, func() bool { return l.count(text) > 0 })
		if count := l.count(text); count != 1 {
			t.Errorf("%q is logged %d times", text, count)
		}
	}
}

// open gives a client with no Servers one that is down.
func open(t *testing.T, config Config) (*Client, *logBuffer) {
	t.Helper()
	log := &logBuffer{}
	config.Logger = slog.New(slog.NewTextHandler(log, nil))
	if config.Servers == nil {
		config.Servers = []string{"unix:" + t.TempDir() + "/down"}
	}
	client, err := Open(config)
	check(t, err)
	t.Cleanup(client.Close)
	return client, log
}

func awaitRevision(t *testing.T, client *Client, revision int64) {
	t.Helper()
	await(t, "the revision", func() bool { return client.Status().Revision == revision })
}

func lookup(t *table, query *Query) (lists Lists, err error) {
	err = t.lookup(query, &lists)
	return lists, err
}
