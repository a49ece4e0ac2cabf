package enlist

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"enlist.example/enlist/enlistv1"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// Two heartbeats, and time for the second to come.
const silenceLimit = 12 * time.Second

var (
	errSilent      = fmt.Errorf("no heartbeat for %v", silenceLimit)
	errEnded       = errors.New("the server ended the stream")
	errInvalidFeed = errors.New("its stream is invalid")
	errHungUp      = errors.New("the server gave no connection")
)

// A stream is one call of WatchEmergencyLists, on a connection of its own. One goroutine at a time
// reads it, and any may cancel it.
type stream struct {
	server     endpoint
	security   security
	ctx        context.Context
	cancel     context.CancelCauseFunc
	connection *grpc.ClientConn
	call       enlistv1.EmergencyListService_WatchEmergencyListsClient
	assembler  assembler
}

// newStream does no I/O. The call starts at the first read.
func newStream(ctx context.Context, server endpoint, security security) (*stream, error) {
	connection, err := server.dial(security)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancelCause(ctx)
	return &stream{server: server, security: security, ctx: ctx, cancel: cancel, connection: connection}, nil
}

func (s *stream) close() {
	s.cancel(nil)
	s.connection.Close()
}

// read takes one chunk. The table is nil unless that completes an update.
func (s *stream) read() (*table, offer, error) {
	c, err := s.receive()
	if err == io.EOF {
		err = errEnded
	}
	if err != nil {
		return nil, offer{}, cmp.Or(context.Cause(s.ctx), err)
	}
	t, err := s.assembler.add(c)
	if err != nil {
		return nil, offer{}, fmt.Errorf("%w: %w", errInvalidFeed, err)
	}
	return t, offerIn(c), nil
}

func (s *stream) receive() (_ *chunk, err error) {
	silence := time.AfterFunc(silenceLimit, func() { s.cancel(errSilent) })
	defer silence.Stop()
	if s.call == nil {
		start := time.Now()
		service := enlistv1.NewEmergencyListServiceClient(s.connection)
		if s.call, err = service.WatchEmergencyLists(s.ctx, &enlistv1.WatchEmergencyListsRequest{Reports: true}); err != nil {
			return nil, s.explain(err, time.Since(start))
		}
	}
	return s.call.Recv()
}

// explain adds the likely setting to a failed connection. A server that wants TLS or a certificate
// just hangs up.
func (s *stream) explain(err error, after time.Duration) error {
	if status.Code(err) != codes.Unavailable || after >= connectLimit || strings.Contains(err.Error(), "Error while dialing") {
		return err
	}
	advice := "it may not fit ca_file, or not trust cert_file"
	if config, _ := s.security(); config == nil {
		advice = "it may need TLS: set ca_file"
	} else if len(config.Certificates) == 0 && config.GetClientCertificate == nil {
		advice = "it may not fit ca_file, or need a certificate: set cert_file and key_file"
	}
	return fmt.Errorf("%w; %s, or with Open, Config.TLS (%w)", errHungUp, advice, err)
}
