package amf

import (
	"encoding/hex"
	"flag"
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"enlist.example/enlist/enlistv1"
	"github.com/free5gc/nas"
	"github.com/free5gc/nas/nasMessage"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/status"
)

var server = flag.String("server", "", "an Enlist that serves deploy/sample-policies.json")

const bareAccept = "7e00420101"

func connect(t *testing.T) *grpc.ClientConn {
	connection, err := grpc.DialContext(t.Context(), *server, grpc.WithBlock(), grpc.WithNoProxy(),
		grpc.WithTransportCredentials(insecure.NewCredentials()))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { connection.Close() })
	return connection
}

// register returns the REGISTRATION ACCEPT as free5GC encodes it, and Enlist's error.
func register(t *testing.T, connection *grpc.ClientConn, mcc string,
	access enlistv1.Access) ([]byte, error) {
	accept := nasMessage.NewRegistrationAccept(0)
	accept.SetExtendedProtocolDiscriminator(nasMessage.Epd5GSMobilityManagementMessage)
	accept.SetMessageType(nas.MsgTypeRegistrationAccept)
	accept.RegistrationResult5GS.SetLen(1)
	accept.SetRegistrationResultValue5GS(nasMessage.AccessType3GPP)

	request := &enlistv1.GetEmergencyListsRequest{
		Network: &enlistv1.Network{Mcc: mcc, Mnc: "01"}, Access: access}
	enlist := enlistv1.NewEmergencyListServiceClient(connection)
	failure := AddEmergencyLists(t.Context(), enlist, request, accept)
	for status.Code(failure) == codes.DeadlineExceeded { // A busy machine must not fail the test.
		failure = AddEmergencyLists(t.Context(), enlist, request, accept)
	}

	message := nas.NewMessage()
	message.GmmMessage = &nas.GmmMessage{RegistrationAccept: accept}
	message.GmmHeader.SetMessageType(nas.MsgTypeRegistrationAccept)
	octets, err := message.PlainNasEncode()
	if err != nil {
		t.Fatal(err)
	}
	return octets, failure
}

func TestFree5gcEncodesTheStandardsBytes(t *testing.T) {
	const lists = "3408030111f0030611f9" + "7a000c010281f003e7f01c02214300"
	connection := connect(t)
	for _, c := range []struct {
		mcc    string
		access enlistv1.Access
		ies    string
	}{
		{"001", enlistv1.Access_ACCESS_3GPP, lists + "d1"},
		{"001", enlistv1.Access_ACCESS_NON_3GPP, lists},
		{"262", enlistv1.Access_ACCESS_3GPP, "3408030111f0030611f2"},
		{"999", enlistv1.Access_ACCESS_3GPP, ""},
	} {
		octets, err := register(t, connection, c.mcc, c.access)
		if err != nil || hex.EncodeToString(octets) != bareAccept+c.ies {
			t.Errorf("%v: got %x, error %v", c, octets, err)
		}
	}
}

func TestTsharkReadsThePolicyInFree5gcsMessage(t *testing.T) {
	octets, err := register(t, connect(t), "001", enlistv1.Access_ACCESS_3GPP)
	if err != nil {
		t.Fatal(err)
	}
	tshark := exec.Command("sh", "-c", `text2pcap -q -P nas-5gs - - | tshark -r - -O nas-5gs`)
	tshark.Stdin = strings.NewReader(fmt.Sprintf("0 % x\n", octets))
	output, err := tshark.CombinedOutput()
	rest := string(output)
	if err != nil || strings.Contains(rest, "Expert Info") {
		t.Fatalf("error %v in:\n%s", err, output)
	}
	for _, line := range []string{
		"Registration accept",
		"Police: True", "Emergency BCD Number: 110",
		"Fire Brigade: True", "Ambulance: True", "Emergency BCD Number: 119",
		"Valid only in the PLMN", "Emergency number: 180", "Sub-services field: gas",
		"Emergency number: 1234",
		"emergency numbers permitted",
	} {
		var found bool
		if _, rest, found = strings.Cut(rest, line); !found {
			t.Fatalf("%q is not next in:\n%s", line, output)
		}
	}
}

func TestARegistrationGoesOnWithoutEnlist(t *testing.T) {
	connection := connect(t)
	connection.Close()
	octets, err := register(t, connection, "001", enlistv1.Access_ACCESS_3GPP)
	if err == nil || hex.EncodeToString(octets) != bareAccept {
		t.Errorf("got %x, error %v", octets, err)
	}
}
