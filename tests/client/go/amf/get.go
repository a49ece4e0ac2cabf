package amf

import (
	"context"
	"sync"
	"time"

	"enlist.example/enlist/enlistv1"
	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"
	"google.golang.org/grpc/credentials"
	_ "google.golang.org/grpc/health" // Without it, healthCheckConfig does nothing.
	"google.golang.org/grpc/keepalive"
)

const serviceConfig = `{
  "loadBalancingConfig": [{"round_robin": {}}],
  "healthCheckConfig": {"serviceName": "enlist.v1.EmergencyListService"},
  "methodConfig": [{
    "name": [{"service": "enlist.v1.EmergencyListService", "method": "GetEmergencyLists"}],
    "timeout": "0.2s",
    "retryPolicy": {"maxAttempts": 3, "initialBackoff": "0.01s", "maxBackoff": "0.05s",
                    "backoffMultiplier": 2, "retryableStatusCodes": ["UNAVAILABLE"]}
  }]
}`

// Dial runs once, at start-up. The target is a name with the address of every replica.
func Dial(target string, security credentials.TransportCredentials) (*grpc.ClientConn, error) {
	reconnect := backoff.DefaultConfig
	reconnect.MaxDelay = 2 * time.Second // gRPC's own grows to two minutes.
	return grpc.NewClient(target, grpc.WithTransportCredentials(security), grpc.WithNoProxy(),
		grpc.WithDefaultServiceConfig(serviceConfig),
		grpc.WithConnectParams(grpc.ConnectParams{Backoff: reconnect, MinConnectTimeout: 3 * time.Second}),
		// A frozen replica keeps its connection open. Only a ping finds it out.
		grpc.WithKeepaliveParams(keepalive.ClientParameters{
			Time: 10 * time.Second, Timeout: 2 * time.Second, PermitWithoutStream: true}))
}

// A Getter remembers the last answer to each question.
type Getter struct {
	Service enlistv1.EmergencyListServiceClient
	last    sync.Map
}

// Get returns the last answer along with an error, or nil if there never was one. Log the error,
// and send the IEs that there are.
func (g *Getter) Get(ctx context.Context,
	request *enlistv1.GetEmergencyListsRequest) (*enlistv1.GetEmergencyListsResponse, error) {
	n := request.Network
	question := [...]any{n.GetMcc(), n.GetMnc(), n.GetNid(), request.Access, request.UeMcc}
	answer, err := g.Service.GetEmergencyLists(ctx, request)
	if err == nil {
		g.last.Store(question, answer)
	} else if last, ok := g.last.Load(question); ok {
		answer = last.(*enlistv1.GetEmergencyListsResponse)
	}
	return answer, err
}
