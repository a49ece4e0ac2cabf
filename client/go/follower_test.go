package enlist

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"net"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"enlist.example/enlist/enlistv1"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
)

// A scripted server sends what a real one never would, and counts what a real one cannot show.
// The scenarios with real servers are shared with libenlist's tests.
type scripted struct {
	enlistv1.UnimplementedEmergencyListServiceServer
	*grpc.Server
	address     string
	opening     atomic.Pointer[[]*chunk] // Each stream starts with these.
	later       chan *chunk              // Then one stream gets each of these.
	calls, sent atomic.Int64
}

func serve(t *testing.T, opening ...*chunk) *scripted { return serveWith(t, nil, opening...) }

func serveWith(t *testing.T, options []grpc.ServerOption, opening ...*chunk) *scripted {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	s := &scripted{Server: grpc.NewServer(options...), address: listener.Addr().String(), later: make(chan *chunk)}
	s.opening.Store(&opening)
	enlistv1.RegisterEmergencyListServiceServer(s.Server, s)
	go s.Serve(listener)
	t.Cleanup(s.Stop)
	return s
}

func (s *scripted) WatchEmergencyLists(_ *enlistv1.WatchEmergencyListsRequest, call enlistv1.EmergencyListService_WatchEmergencyListsServer) error {
	s.calls.Add(1)
	for _, c := range *s.opening.Load() {
		if err := call.Send(c); err != nil {
			return err
		}
		s.sent.Add(1)
	}
	for {
		select {
		case c := <-s.later:
			call.Send(c)
		case <-call.Context().Done():
			return nil
		}
	}
}

func (s *scripted) awaitCalls(t *testing.T, calls int64) {
	t.Helper()
	await(t, "more tries", func() bool { return s.calls.Load() >= calls })
}

func heartbeat(revision, micros int64) *chunk {
	return &chunk{Complete: true, DatabaseId: ourDatabase, Revision: revision, Freshness: &freshness{ConfirmedMicros: micros}}
}

func foreignTable() *chunk {
	c := wholeTable(9)
	c.DatabaseId = otherDatabase
	return c
}

// makeStale saves a test the wait.
func makeStale(client *Client) {
	client.state.edit(func(v *view) { v.held.advanced = v.held.advanced.Add(-staleAfter) })
}

func TestOpenRefusesAWrongConfig(t *testing.T) {
	_, err := Open(Config{})
	expectError(t, err, "Servers")
	_, err = Open(Config{Servers: []string{"unix:" + t.TempDir(), ""}})
	expectError(t, err, "Servers")
	_, err = Open(Config{Servers: []string{"unix:" + t.TempDir()}, DatabaseID: "main"})
	expectError(t, err, "not a UUID")
}

func TestANilClientHasNoTableAndNeverCrashes(t *testing.T) {
	failed, _ := Open(Config{})
	for _, client := range []*Client{failed, {}} {
		if lists, err := client.Lookup(Query{MCC: "262", MNC: "01"}); err != ErrNotReady || lists != (Lists{}) {
			t.Errorf("got %x, error %v", lists, err)
		}
		if status := client.Status(); status.Ready || status.Err == nil {
			t.Errorf("got %+v", status)
		}
		if err := client.WaitReady(context.Background()); !errors.Is(err, ErrClosed) {
			t.Error(err)
		}
		client.Close()
	}
	if got, err := (*Lists)(nil).Splice(octets(free5GC)); err != nil || !slices.Equal(got, octets(free5GC)) {
		t.Errorf("got %x, error %v", got, err)
	}
	client, _ := open(t, Config{Servers: []string{serve(t, wholeTable(1)).address}})
	var never context.Context
	check(t, client.WaitReady(never))
}

func TestWaitReadySaysWhyThereIsNoTable(t *testing.T) {
	client, _ := open(t, Config{Servers: []string{serve(t, foreignTable()).address}, DatabaseID: ourDatabase})
	await(t, "a refusal", func() bool { return client.Status().Err != nil })
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if err := client.WaitReady(ctx); !errors.Is(err, context.Canceled) || !errors.Is(err, ErrOtherDatabase) {
		t.Error(err)
	}
	client.Close()
	if err := client.WaitReady(context.Background()); !errors.Is(err, ErrClosed) {
		t.Error(err)
	}
}

func TestLookupsSeeWholeRevisionsDuringUpdatesAndAfterClose(t *testing.T) {
	lists := []string{basic, police110}
	server := serve(t, wholeTable(0, entryOf("262", lists[0], "", "")))
	client, _ := open(t, Config{Servers: []string{"dns:///" + server.address}})
	check(t, client.WaitReady(context.Background()))
	const last = 200
	var readers sync.WaitGroup
	for range 2 {
		readers.Add(1)
		go func() {
			defer readers.Done()
			for got := (Lists{}); got.Revision != last; {
				if got, _ = client.Lookup(Query{MCC: "262"}); got.Basic != listsOf(lists[got.Revision%2], "", "").Basic {
					t.Errorf("got %x", got)
					return
				}
			}
		}()
	}
	for revision := int64(1); revision <= last; revision++ {
		server.later <- wholeTable(revision, entryOf("262", lists[revision%2], "", ""))
	}
	readers.Wait()
	client.Close()
	if got, err := client.Lookup(Query{MCC: "262"}); got.Revision != last || client.Status().Connected {
		t.Errorf("got %x, error %v, status %+v", got, err, client.Status())
	}
}

func TestAnInvalidUpdateEndsTheStreamAndKeepsTheTable(t *testing.T) {
	for problem, update := range map[string]*chunk{
		"stream is invalid": wholeTable(2, entryOf("262", "3400", "", "")),
		"another database":  foreignTable(),
		"not in sync":       wholeTable(0),
	} {
		server := serve(t, wholeTable(1))
		client, log := open(t, Config{Servers: []string{server.address}, DatabaseID: ourDatabase})
		server.later <- update
		log.expectOnce(t, "the stream is lost", problem)
		if status := client.Status(); status.Revision != 1 {
			t.Errorf("%s: got %+v", problem, status)
		}
	}
}

func TestARefusedTableIsNotFetched(t *testing.T) {
	part := &chunk{Reset_: true, DatabaseId: otherDatabase, Entries: manyEntries(1500)}
	server := serve(t, slices.Repeat([]*chunk{part}, 100)...)
	open(t, Config{Servers: []string{server.address}, DatabaseID: ourDatabase})
	server.awaitCalls(t, 3)
	if sent, calls := server.sent.Load(), server.calls.Load(); sent > 5*calls {
		t.Errorf("%d calls got %d chunks", calls, sent)
	}
}

func TestARefusalShowsBesideAStaleStreamUntilTheTableAdvances(t *testing.T) {
	ours, foreign, broken := serve(t, wholeTable(1)), serve(t, foreignTable()), serve(t, &chunk{})
	client, log := open(t, Config{Servers: []string{ours.address, foreign.address, broken.address}})
	awaitRevision(t, client, 1)
	makeStale(client)
	broken.awaitCalls(t, 3)
	if status := client.Status(); !status.Connected || status.Age < staleAfter || !errors.Is(status.Err, ErrOtherDatabase) {
		t.Errorf("got %+v", status)
	}

	await(t, "the heartbeat", func() bool {
		ours.later <- heartbeat(2, 2) // It may go to a try's stream, which is closed.
		return client.Status().Revision == 2
	})
	if status := client.Status(); status.Age >= staleAfter || status.Err != nil {
		t.Errorf("got %+v", status)
	}
	log.expectOnce(t, "following a server", "is stale", "another database", "stream is invalid", "a new revision", "confirmed again")
}

func TestAStaleStreamGivesWayToAFresherOneAndIsClosed(t *testing.T) {
	cutOff, healthy := serve(t, wholeTable(1)), serve(t, wholeTable(2))
	client, log := open(t, Config{Servers: []string{cutOff.address, healthy.address}})
	awaitRevision(t, client, 1)
	makeStale(client)
	awaitRevision(t, client, 2)
	cutOff.GracefulStop() // It waits for its streams.
	if status := client.Status(); !status.Connected || status.Err != nil || log.count("lost") != 0 {
		t.Errorf("got %+v", status)
	}
}

func TestAStaleStreamGivesWayAlsoBehindABalancersOneAddress(t *testing.T) {
	balancer := serve(t, wholeTable(1))
	client, _ := open(t, Config{Servers: []string{balancer.address}})
	awaitRevision(t, client, 1)
	balancer.opening.Store(&[]*chunk{wholeTable(2)})
	makeStale(client)
	awaitRevision(t, client, 2)
}

func TestAnOlderTableIsNotTakenWhenTheStreamIsLost(t *testing.T) {
	newer, older := serve(t, wholeTable(2)), serve(t, wholeTable(1))
	client, log := open(t, Config{Servers: []string{newer.address, older.address}})
	awaitRevision(t, client, 2)
	newer.Stop()
	older.awaitCalls(t, 3)
	if status := client.Status(); status.Revision != 2 || status.Connected || status.Err == nil {
		t.Errorf("got %+v", status)
	}
	log.expectOnce(t, "the stream is lost", "no fresher")
}

func TestTLSVerifiesTheNameAndNotTheAddress(t *testing.T) {
	// Its certificate is for example.com and 127.0.0.1, and not for localhost.
	https := httptest.NewTLSServer(nil)
	https.Close()
	roots := x509.NewCertPool()
	roots.AddCert(https.Certificate())
	server := serveWith(t, []grpc.ServerOption{grpc.Creds(credentials.NewServerTLSFromCert(&https.TLS.Certificates[0]))}, wholeTable(1))
	byName := []string{strings.Replace(server.address, "127.0.0.1", "localhost", 1)}

	_, log := open(t, Config{Servers: byName, TLS: &tls.Config{RootCAs: roots}})
	log.expectOnce(t, "not localhost")
	client, _ := open(t, Config{Servers: byName, TLS: &tls.Config{RootCAs: roots, ServerName: "example.com"}})
	awaitRevision(t, client, 1)
}

func TestOnlyAHostAndPortIsResolvedHere(t *testing.T) {
	for server, want := range map[string]endpoint{
		"127.0.0.1:1":           {"127.0.0.1:1", "127.0.0.1:1"},
		"dns:///[::1]:1":        {"[::1]:1", "[::1]:1"},
		"unix:socket":           {name: "unix:socket"},
		"unix:///run/socket":    {name: "unix:///run/socket"},
		"passthrough:///name:1": {name: "passthrough:///name:1"},
	} {
		if got, err := resolve(context.Background(), server); err != nil || !slices.Equal(got, []endpoint{want}) {
			t.Errorf("%s: got %#v, error %v", server, got, err)
		}
	}
}
