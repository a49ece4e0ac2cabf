// Package enlist gives an AMF the emergency number IEs of every network, from its own memory.
//
// An AMF needs two calls. [Connect] gives a [Client], which follows Enlist's servers in the
// background and keeps the freshest table that it can reach. [Client.Add] puts a network's IEs into
// an encoded NAS message. [Client.Lookup] and [Lists.Splice] are its two halves.
package enlist

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"time"
)

var (
	// ErrNotReady means that no table has come yet, from a server or from the cache file.
	ErrNotReady = errors.New("enlist: there is no table yet")
	// ErrInvalidQuery means that a field of a [Query] does not have the form given there.
	ErrInvalidQuery = errors.New("enlist: the query's MCC, MNC, NID, Access or UEMCC is invalid")
	// ErrOtherMessage means that a message is not one that [Lists.Splice] takes.
	ErrOtherMessage = errors.New("enlist: the message is not a plain accept that carries emergency numbers")
	// ErrMalformed means that a part of a message is cut short.
	ErrMalformed = errors.New("enlist: the message is malformed")
	// ErrClosed means that the client was closed before it had a table.
	ErrClosed = errors.New("enlist: the client is closed")
	// ErrOtherDatabase is in [Status.Err] when a server or the cache file was refused for its database.
	ErrOtherDatabase = errors.New("its table is of another database")
)

// Config says where a [Client] gets its table. Only Servers is required.
type Config struct {
	// Servers are tried in order, and every address of each. Write HOST:PORT, or another gRPC
	// target such as unix:PATH.
	Servers []string
	// Name is what `enlist status` calls this AMF, in at most 253 octets. Empty means HOST/PROGRAM.
	Name string
	// CacheFile keeps the last table, so that an AMF that restarts in an outage still sends lists.
	// Its directory must be writable. libenlist uses the same format.
	CacheFile string
	// DatabaseID, if set, is the only database whose table the client takes.
	DatabaseID string
	// TLS is nil for plain text. Without a ServerName, it verifies each server's HOST.
	TLS *tls.Config
	// Logger gets one line for each change of state or trouble of Add. Nil means [slog.Default].
	Logger *slog.Logger
}

// Status is what an AMF's health check or metrics show of a [Client].
type Status struct {
	// Ready means that there is a table. It never goes back to false.
	Ready bool
	// Connected means that a server's stream is open. Its table may still be old: see Age.
	Connected bool
	// Revision is the table's. A restore of the database can lower it.
	Revision int64
	// Age is how long the table has gone unconfirmed by its database. That of the cache file
	// counts from Open, and the log has its real age. It is 0 without a table, and stays under 10 seconds while all is well.
	Age time.Duration
	// Err is the problem that most needs attention, or nil.
	Err error
}

// A Client holds the table. Its methods are safe from any goroutine.
//
// A nil or zero Client never has a table. So an AMF whose Config is wrong can go on with what Open
// returned, and loses only its lists.
type Client struct {
	state *state
	done  <-chan struct{}
	close func()
}

// Open loads the cache file and starts to follow the servers, without waiting for one.
// Only a wrong Config makes it fail.
func Open(config Config) (*Client, error) {
	return start(config, func() (*tls.Config, error) { return config.TLS, nil })
}

func start(config Config, security security) (*Client, error) {
	if len(config.Servers) == 0 || slices.Contains(config.Servers, "") {
		return nil, errors.New("enlist: Servers needs at least one HOST:PORT, and no empty one")
	}
	if len(config.Name) > maxNameOctets {
		return nil, fmt.Errorf("enlist: the name is over %d octets long", maxNameOctets)
	}
	databaseID := strings.ToLower(config.DatabaseID)
	if databaseID != "" && (len(databaseID) != 36 || strings.Trim(databaseID, "0123456789abcdef-") != "") {
		return nil, fmt.Errorf("enlist: DatabaseID %q is not a UUID; `enlist migrate` prints the id", databaseID)
	}
	state := newState(databaseID, cmp.Or(config.Logger, slog.Default()))
	stopCache := func() {}
	if config.CacheFile != "" {
		stopCache = startCache(config.CacheFile, state)
	}
	ctx, cancel := context.WithCancel(context.Background())
	servers := slices.Clone(config.Servers)
	follower := startFollower(ctx, servers, security, state)
	reporting, stopReporting := context.WithCancel(ctx)
	reported := make(signal)
	go func() {
		defer close(reported)
		newReporter(config.Name, servers, security, state).run(reporting)
	}()
	return &Client{state, reporting.Done(), sync.OnceFunc(func() {
		stopReporting()
		<-reported // The closing report uses the stream.
		cancel()
		follower.running.Wait()
		state.close()
		stopCache()
	})}, nil
}

// Close stops following, tells a server so, and brings the cache file up to date. It waits less than
// a second for a server. Lookups go on from the last table. On a nil client it does nothing.
func (c *Client) Close() {
	if c.opened() {
		c.close()
	}
}

func (c *Client) opened() bool { return c != nil && c.state != nil }

var noClient = view{failure: errors.New("enlist: there is no client")}

func (c *Client) view() *view {
	if !c.opened() {
		return &noClient
	}
	return c.state.load()
}

// WaitReady waits until there is a table. Its error also says why there is none. On a nil client
// it returns [ErrClosed] at once, and a nil ctx is one that never ends.
func (c *Client) WaitReady(ctx context.Context) error {
	if !c.opened() {
		return errors.Join(ErrClosed, noClient.failure)
	}
	if ctx == nil {
		ctx = context.Background()
	}
	select {
	case <-c.state.ready:
	case <-ctx.Done():
	case <-c.done:
	}
	status := c.Status()
	if status.Ready {
		return nil
	}
	return errors.Join(cmp.Or(ctx.Err(), ErrClosed), status.Err)
}

// Status never waits. A nil client is not ready, and says so in Err.
func (c *Client) Status() Status { return c.view().status() }

// Lookup gives the answer that GetEmergencyLists would. It takes no lock and allocates nothing.
//
// A network with no policy has no IEs, and that is no error. With [ErrInvalidQuery] or
// [ErrNotReady] there are none either, and the registration should go on. A nil client is not ready.
func (c *Client) Lookup(query Query) (lists Lists, err error) {
	err = c.view().held.table.lookup(&query, &lists)
	return lists, err
}

// Add returns the message with the network's IEs, if it is an accept that carries them. Call it for
// any plain downlink message, before its ciphering, and send the result whatever has happened. Like
// [Lists.Splice], it works in place where the slice has room. It takes no lock.
//
// It counts each accept for `enlist status`, and the client's goroutine logs a failure, or a list of
// the core's that had to go. A nil client returns the message as it is.
func (c *Client) Add(query Query, message []byte) []byte {
	f := formatOf(message)
	if f == nil || !c.opened() {
		return message
	}
	var lists Lists
	outcome := added
	switch err := c.state.load().held.table.lookup(&query, &lists); {
	case err == ErrNotReady:
		outcome = notReady
	case err != nil:
		outcome = invalid
	default:
		if message, outcome = lists.splice(f, message); outcome >= replaced {
			c.state.tally.count(outcome, &query)
			outcome = added
		} else if outcome == added && lists.Source == SourceNone {
			outcome = noPolicy
		}
	}
	c.state.tally.count(outcome, &query)
	return message
}
