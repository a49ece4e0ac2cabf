package ship

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/hex"
	"fmt"
	"sync"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	_ "google.golang.org/grpc/health" // Lets the channel watch each replica's health.
	"google.golang.org/grpc/peer"
	"google.golang.org/grpc/resolver"
	"google.golang.org/grpc/resolver/manual"
	"google.golang.org/protobuf/types/known/wrapperspb"

	"enlist/tests/deploy/helm"
	"enlist/tests/deploy/step"
)

// Without the retries of docs/amf.md, which could hide a failure.
const serviceConfig = `{"loadBalancingConfig": [{"round_robin": {}}], "healthCheckConfig": {"serviceName": ""}}`

// amf asks for Germany's lists without a pause, over all the replicas that it has been told of.
type amf struct {
	addresses *manual.Resolver // Stands in for the headless Service.
	mutex     sync.Mutex
	answers   map[string]int
	failures  []error
}

// newAmf fails the test, at its end, if any call has failed.
func newAmf(t *testing.T, replicas []replica) (a *amf, stop func()) {
	a = &amf{addresses: manual.NewBuilderWithScheme("replicas"), answers: map[string]int{}}
	a.addresses.InitialState(stateOf(replicas))
	folder := replicas[0].certificates
	own, err := tls.LoadX509KeyPair(folder+"/amf.crt", folder+"/amf.key")
	step.Check(t, err)
	security := &tls.Config{ServerName: serverName, RootCAs: x509.NewCertPool(), Certificates: []tls.Certificate{own}}
	security.RootCAs.AppendCertsFromPEM(replicas[0].secrets["tls"]["ca.crt"])
	channel, err := grpc.NewClient("replicas:///"+serverName, grpc.WithResolvers(a.addresses),
		grpc.WithTransportCredentials(credentials.NewTLS(security)), grpc.WithDefaultServiceConfig(serviceConfig))
	step.Check(t, err)

	running, cancel := context.WithCancel(context.Background())
	var callers sync.WaitGroup
	for range 4 {
		callers.Go(func() {
			for running.Err() == nil {
				a.call(channel)
			}
		})
	}
	return a, func() {
		cancel()
		callers.Wait()
		channel.Close()
		t.Logf("answers from each replica: %v", a.answers)
		if len(a.failures) > 0 {
			t.Errorf("%d calls failed; the first: %v", len(a.failures), a.failures[0])
		}
	}
}

func stateOf(replicas []replica) (state resolver.State) {
	for _, r := range replicas {
		state.Addresses = append(state.Addresses, resolver.Address{Addr: r.port("grpc")})
	}
	return state
}

func (a *amf) call(channel *grpc.ClientConn) {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	// Field 1 is the request's network and the reply's basic list, so BytesValue can carry both.
	request, reply := wrapperspb.Bytes([]byte("\x0a\x03262")), &wrapperspb.BytesValue{}
	var from peer.Peer
	err := channel.Invoke(ctx, "/enlist.v1.EmergencyListService/GetEmergencyLists", request, reply, grpc.Peer(&from))
	if list, _ := hex.DecodeString(germany); err == nil && !bytes.HasSuffix(reply.Value, list) {
		err = fmt.Errorf("wrong list %x", reply.Value)
	}
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if err != nil {
		a.failures = append(a.failures, err)
	} else {
		a.answers[from.Addr.String()]++
	}
}

// awaitAnswers waits for a hundred more answers from each of these.
func (a *amf) awaitAnswers(t *testing.T, replicas ...replica) {
	t.Helper()
	for _, r := range replicas {
		count := func() int {
			a.mutex.Lock()
			defer a.mutex.Unlock()
			return a.answers[r.port("grpc")]
		}
		enough := count() + 100
		step.Await(t, func() error {
			if count() < enough {
				return fmt.Errorf("%s is not answering", r.name)
			}
			return nil
		})
	}
}

func threeReplicas(t *testing.T) (*cluster, helm.Release, []replica) {
	c, release := newCluster(t), helm.Render(t, helm.Least, samplePolicies)
	c.migrate(release)
	return c, release, []replica{c.newReplica(release), c.newReplica(release), c.newReplica(release)}
}

func TestNoCallFailsDuringARollingRestart(t *testing.T) {
	c, release, replicas := threeReplicas(t)
	client, stop := newAmf(t, replicas)
	defer stop()
	client.awaitAnswers(t, replicas...)

	// As the Deployment does: one more, and then one fewer. The client hears of the stop only after
	// it, as with a slow DNS.
	for range 3 {
		replicas = append(replicas, c.newReplica(release))
		client.addresses.UpdateState(stateOf(replicas))
		client.awaitAnswers(t, replicas...)
		step.Run(t, "docker", "stop", replicas[0].name)
		if status := inspect(t, replicas[0].name, ".State.ExitCode"); status != "0" {
			t.Fatalf("a replica ended with %s", status)
		}
		replicas = replicas[1:]
		client.addresses.UpdateState(stateOf(replicas))
	}
	client.awaitAnswers(t, replicas...)
}

func TestReplicaCutOffFromTheDatabaseAnswersAndCatchesUp(t *testing.T) {
	c, _, replicas := threeReplicas(t)
	client, stop := newAmf(t, replicas)
	defer stop()
	client.awaitAnswers(t, replicas...)
	writer, reader, cutOff := replicas[0], replicas[1], replicas[2]

	step.Run(t, "docker", "network", "disconnect", c.database.network, cutOff.name)
	step.Run(t, writer.admin("AddNumber", `{"network": {"mcc": "310"}, "number": {"digits": "112"}}`)...)
	step.AwaitOutput(t, `"revision": "2"`, reader.askForGermany("amf")...)
	step.AwaitOutput(t, "UNREACHABLE", cutOff.admin("GetStatus", "{}")...)
	client.awaitAnswers(t, replicas...)
	step.Check(t, cutOff.ready())
	step.Check(t, cutOff.alive())
	step.ExpectIn(t, step.Run(t, cutOff.askForGermany("amf")...), `"revision": "1"`)

	step.Run(t, "docker", "network", "connect", c.database.network, cutOff.name)
	step.AwaitOutput(t, `"revision": "2"`, cutOff.askForGermany("amf")...)
	client.awaitAnswers(t, replicas...)
}
