package enlist

import (
	"context"
	"errors"
	"maps"
	"math/rand/v2"
	"sync"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// The pause between two rounds of the servers.
const (
	firstPause         = 50 * time.Millisecond
	maxPause           = 2 * time.Second
	maxPauseWithStream = 4 * time.Second
)

// A follower searches the servers while there is no stream or the table is stale. The stream that
// it takes is read by a goroutine of its own, so a search holds up no update.
type follower struct {
	servers  []string
	security security
	state    *state
	running  sync.WaitGroup
	logged   map[endpoint]problemKind // What each one last had.
}

func startFollower(ctx context.Context, servers []string, security security, state *state) *follower {
	f := &follower{servers: servers, security: security, state: state, logged: map[endpoint]problemKind{}}
	f.start(func() { f.run(ctx) })
	return f
}

func (f *follower) start(work func()) {
	f.running.Add(1)
	go func() {
		defer f.running.Done()
		work()
	}()
}

func (f *follower) run(ctx context.Context) {
	for pause := firstPause; ctx.Err() == nil; {
		var timeout <-chan time.Time
		wake := f.state.search
		if f.state.load().searching() {
			if f.round(ctx) {
				wake = nil // Or a server that ends each stream at once would be called without a pause.
			}
			if f.state.load().stream == nil {
				pause = min(pause, maxPause)
			}
			timeout = time.After(pause/2 + rand.N(pause/2))
			pause = min(2*pause, maxPauseWithStream)
		} else {
			pause = firstPause
		}
		select {
		case <-timeout:
		case <-wake:
		case <-ctx.Done():
		}
	}
}

// round goes through the servers until there is no more need. It reports whether it took a stream.
func (f *follower) round(ctx context.Context) (took bool) {
	seen := map[endpoint]bool{}
	for _, server := range f.servers {
		endpoints, err := resolve(ctx, server)
		if err != nil {
			seen[endpoint{name: server}] = true
			f.noteProblem(ctx, endpoint{name: server}, err)
		}
		for _, e := range endpoints {
			seen[e] = true
			// The one that is followed too, since behind a balancer it may lead to another replica.
			err := f.try(ctx, e)
			f.noteProblem(ctx, e, err)
			took = took || err == nil
			if !f.state.load().searching() || ctx.Err() != nil {
				return took
			}
		}
	}
	// A name's addresses come and go.
	maps.DeleteFunc(f.logged, func(e endpoint, _ problemKind) bool { return !seen[e] })
	return took
}

// try takes the endpoint's stream, or says why not.
func (f *follower) try(ctx context.Context, e endpoint) error {
	s, err := newStream(ctx, e, f.security)
	if err != nil {
		return err
	}
	t, o, err := s.read()
	if err == nil {
		err = f.state.judge(f.state.load(), o) // Before the rest of the table is fetched.
	}
	for err == nil && t == nil {
		t, o, err = s.read()
	}
	if err == nil {
		err = f.state.take(s, t, o)
	}
	if err != nil {
		s.close()
		return err
	}
	f.start(func() {
		defer s.close()
		if err := f.follow(s); ctx.Err() == nil {
			f.state.lose(s, err)
		}
	})
	return nil
}

// follow applies a stream's updates, and returns the reason for its end.
func (f *follower) follow(s *stream) error {
	for {
		t, o, err := s.read()
		if err == nil && t != nil {
			err = f.state.update(s, t, o)
		}
		if err != nil {
			return err
		}
	}
}

// noteProblem puts a try's outcome in the status, and in the log if it is a new kind of problem.
func (f *follower) noteProblem(ctx context.Context, e endpoint, err error) {
	if err == nil || ctx.Err() != nil {
		delete(f.logged, e)
		return
	}
	f.state.edit(func(v *view) { v.fail(e, err) })
	if kind := kindOf(err); f.logged[e] != kind {
		f.logged[e] = kind
		f.state.log.Warn("enlist: cannot follow a server", "server", e.String(), "error", err)
	}
}

// A problemKind leaves out what differs from one try to the next, such as a local port.
type problemKind struct {
	ours error
	code codes.Code
}

func kindOf(err error) problemKind {
	for _, kind := range []error{ErrOtherDatabase, errNoFresher, errNotYetStale, errNotInSync, errInvalidFeed, errSilent, errHungUp} {
		if errors.Is(err, kind) {
			return problemKind{ours: kind}
		}
	}
	return problemKind{code: status.Code(err)}
}
