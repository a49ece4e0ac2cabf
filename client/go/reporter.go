package enlist

import (
	"cmp"
	"context"
	secure "crypto/rand"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"enlist.example/enlist/enlistv1"
	"google.golang.org/grpc"
)

const (
	reportPeriod   = 10 * time.Second
	lookEvery      = time.Second // At the tally. It is also the first pause after a failure.
	betweenReports = 100 * time.Millisecond
	callLimit      = 2 * time.Second
	closingLimit   = 800 * time.Millisecond // For all tries, since the AMF is waiting.
	headStart      = 200 * time.Millisecond

	idOctets       = 16
	maxNameOctets  = 253
	maxErrorOctets = 256
)

var errNoStream = errors.New("there is no stream")

// A reporter tells a replica which table this AMF holds: when that changes, every 10 s, and at its
// end. It also logs what Add has counted.
type reporter struct {
	servers  []string
	security security
	state    *state

	id         []byte
	name       string
	sequence   int64
	other      *endpoint // The last that took a report which no stream did.
	loggedLost bool
}

func newReporter(name string, servers []string, security security, state *state) *reporter {
	// An AMF and an MME on one host must not pass for each other's restart.
	host, _ := os.Hostname()
	name = cmp.Or(name, host+"/"+filepath.Base(os.Args[0]))
	r := &reporter{servers: servers, security: security, state: state,
		id: make([]byte, idOctets), name: asField(name, maxNameOctets)}
	secure.Read(r.id)
	return r
}

// asField keeps a text to what a report can hold, which is UTF-8.
func asField(text string, maxOctets int) string {
	return strings.ToValidUTF8(text[:min(len(text), maxOctets)], "?")
}

func (r *reporter) describe(v *view, closed bool) *enlistv1.ReportRequest {
	r.sequence++
	report := &enlistv1.ReportRequest{Id: r.id, Name: r.name, Sequence: r.sequence, Closed: closed}
	if t := v.held.table; t != nil {
		report.Revision, report.Digest = &t.revision, t.digest
	}
	if err := v.status().Err; err != nil {
		report.Error = err.Error()
	}
	r.state.tally.review(time.Now(), r.state.log, report)
	report.Error = asField(report.Error, maxErrorOctets)
	return report
}

// run reports until ctx ends, and then once more.
func (r *reporter) run(ctx context.Context) {
	due, pause := time.Now().Add(lookEvery), lookEvery // By then there is most often a stream.
	last, wasFailing, hasReported := &view{}, false, false
	for looked := time.Now(); ; {
		sleep(ctx, min(time.Until(due), lookEvery-time.Since(looked)), r.state.news)
		sleep(ctx, betweenReports-time.Since(looked), nil)
		looked = time.Now()
		v := r.state.load()
		report := r.describe(v, ctx.Err() != nil)
		if report.Closed {
			if hasReported {
				r.deliverLast(report, v.stream)
			}
			return
		}
		// With no stream, news waits, or a replica's end would make all its AMFs call the others twice.
		isNews := v.held.table != last.held.table || v.stream != last.stream || report.Failing != wasFailing
		if looked.Before(due) && !(isNews && v.stream != nil) {
			continue
		}
		err := r.deliver(ctx, report, v.stream)
		if ctx.Err() == nil {
			r.noteOutcome(err, v.stream != nil && v.stream == last.stream && pause > lookEvery)
		}
		last, wasFailing, hasReported = v, report.Failing, true
		wait := reportPeriod
		if err == nil {
			pause = lookEvery
		} else {
			wait, pause = pause, min(2*pause, reportPeriod)
		}
		// The jitter spreads out the AMFs that one change has made report together.
		due = looked.Add(wait - rand.N(wait/10))
	}
}

func sleep(ctx context.Context, limit time.Duration, wake signal) {
	select {
	case <-time.After(limit):
	case <-wake:
	case <-ctx.Done():
	}
}

func sendOn(ctx context.Context, connection *grpc.ClientConn, report *enlistv1.ReportRequest) error {
	ctx, cancel := context.WithTimeout(ctx, callLimit)
	defer cancel()
	_, err := enlistv1.NewReportServiceClient(connection).Report(ctx, report)
	return err
}

func (r *reporter) goesTo(ctx context.Context, e endpoint, report *enlistv1.ReportRequest) bool {
	connection, err := e.dial(r.security)
	if err != nil {
		return false
	}
	defer connection.Close()
	return sendOn(ctx, connection, report) == nil
}

// deliver sends it on the stream's connection or, failing that, to the first replica that takes it.
func (r *reporter) deliver(ctx context.Context, report *enlistv1.ReportRequest, followed *stream) error {
	err := errNoStream
	if followed != nil {
		err = sendOn(ctx, followed.connection, report)
	}
	if err == nil || r.other != nil && r.goesTo(ctx, *r.other, report) {
		return nil
	}
	for _, server := range r.servers {
		endpoints, _ := resolve(ctx, server)
		for _, e := range endpoints {
			if ctx.Err() == nil && r.goesTo(ctx, e, report) {
				r.other = &e
				return nil
			}
		}
	}
	return err
}

// deliverLast has no time to wait for a hung replica, so the stream's has only a head start on all.
func (r *reporter) deliverLast(report *enlistv1.ReportRequest, followed *stream) {
	ctx, done := context.WithTimeout(context.Background(), closingLimit)
	defer done()
	var calls sync.WaitGroup
	defer calls.Wait()
	call := func(arrives func() bool) signal {
		ended := make(signal)
		calls.Add(1)
		go func() {
			defer calls.Done()
			defer close(ended)
			if arrives() {
				done()
			}
		}()
		return ended
	}
	if followed != nil {
		sleep(ctx, headStart, call(func() bool { return sendOn(ctx, followed.connection, report) == nil }))
	}
	for _, server := range r.servers {
		if ctx.Err() != nil {
			return
		}
		endpoints, _ := resolve(ctx, server)
		for _, e := range endpoints {
			call(func() bool { return r.goesTo(ctx, e, report) })
		}
	}
}

// noteOutcome logs a failure only on a stream that has outlived an earlier one. A stream's end, which
// also fails the report under way, is the follower's to tell.
func (r *reporter) noteOutcome(err error, failedThereBefore bool) {
	switch {
	case err == nil && r.loggedLost:
		r.loggedLost = false
		r.state.log.Info("enlist: reports arrive again")
	case err != nil && failedThereBefore && !r.loggedLost:
		r.loggedLost = true
		r.state.log.Warn("enlist: reports do not arrive, so `enlist status` cannot see this AMF", "error", err)
	}
}
