package amf

import (
	"encoding/hex"
	"testing"

	"enlist.example/enlist/enlistv1"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/resolver"
	"google.golang.org/grpc/resolver/manual"
	"google.golang.org/grpc/status"
)

// getterOf returns once it has had the answer for 001-01.
func getterOf(t *testing.T, servers ...*server) *Getter {
	var replicas resolver.State
	for _, s := range servers {
		replicas.Addresses = append(replicas.Addresses, resolver.Address{Addr: s.target()})
	}
	name := manual.NewBuilderWithScheme("replicas")
	name.InitialState(replicas)
	resolver.Register(name)
	connection, err := Dial("replicas:///enlist", insecure.NewCredentials())
	check(t, err)
	t.Cleanup(func() { connection.Close() })
	getter := &Getter{Service: enlistv1.NewEmergencyListServiceClient(connection)}
	await(t, "an answer", func() bool {
		ies, _ := get(t, getter, enlistv1.Access_ACCESS_3GPP)
		return ies == basic001+extended001+permitted
	})
	return getter
}

func get(t *testing.T, getter *Getter, access enlistv1.Access) (ies string, code codes.Code) {
	answer, err := getter.Get(t.Context(), &enlistv1.GetEmergencyListsRequest{
		Network: &enlistv1.Network{Mcc: "001", Mnc: "01"}, Access: access})
	for _, ie := range []*enlistv1.InformationElement{
		answer.GetEmergencyNumberList(), answer.GetExtendedEmergencyNumberList(), answer.GetNon_3GppPolicies(),
	} {
		ies += hex.EncodeToString(ie.GetEncoded())
	}
	return ies, status.Code(err)
}

// awaitCode waits for this many calls in a row with the code. Every call must give the lists.
func awaitCode(t *testing.T, getter *Getter, want codes.Code, calls int) {
	t.Helper()
	inARow := 0
	await(t, want.String(), func() bool {
		ies, code := get(t, getter, enlistv1.Access_ACCESS_3GPP)
		if ies != basic001+extended001+permitted {
			t.Fatalf("got %q with %v", ies, code)
		}
		if inARow++; code != want {
			inARow = 0
		}
		return inARow == calls
	})
}

func TestGetKeepsEachQuestionsLastAnswerWhileTheServerIsFrozenOrGone(t *testing.T) {
	server := newServer(t)
	getter := getterOf(t, server)
	server.freeze(t)
	awaitCode(t, getter, codes.DeadlineExceeded, 1)
	server.kill()
	awaitCode(t, getter, codes.Unavailable, 1)
	if ies, code := get(t, getter, enlistv1.Access_ACCESS_NON_3GPP); ies != "" || code == codes.OK {
		t.Errorf("a new question got %q with %v", ies, code)
	}
	server.start(t)
	awaitCode(t, getter, codes.OK, 1)
}

func TestGetLeavesAFrozenReplica(t *testing.T) {
	first, second := newServer(t), newServer(t)
	second.freeze(t) // So the answer shows that the first one's connection is in use.
	getter := getterOf(t, first, second)
	second.thaw(t)
	first.freeze(t)
	awaitCode(t, getter, codes.DeadlineExceeded, 1)
	awaitCode(t, getter, codes.OK, 20)
}
