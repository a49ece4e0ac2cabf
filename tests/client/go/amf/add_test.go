package amf

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"enlist.example/enlist"
	"github.com/free5gc/nas"
)

// As free5GC 1.4.4 sent it.
const free5gcAccept = "7e0042010177000bf200f110cafe000000000154070000f110000001150201015e010616012c"

func fromHex(t *testing.T, text string) []byte {
	octets, err := hex.DecodeString(text)
	check(t, err)
	return octets
}

func start(t *testing.T, server *server, cacheFile string) {
	StopLists()
	t.Setenv("ENLIST_CLIENT", "servers="+server.target()+" cache_file='"+cacheFile+"'")
	StartLists(slog.Default())
	t.Cleanup(StopLists)
}

func startReady(t *testing.T, server *server, cacheFile string) {
	start(t, server, cacheFile)
	await(t, "the policies", func() bool { return client.Status().Revision > 0 })
}

func expectAccept(t *testing.T, mcc, before, after string) {
	t.Helper()
	got := WithLists(&PlmnId{mcc, "01"}, false, fromHex(t, before))
	if hex.EncodeToString(got) != after {
		t.Errorf("%s in %s: got %x, want %s", before, mcc, got, after)
	}
}

func TestExampleLeavesAMessageWithNoServingNetworkAlone(t *testing.T) {
	startReady(t, newServer(t), t.TempDir()+"/cache")
	for _, message := range []string{"7e004403", free5gcAccept} {
		if got := hex.EncodeToString(WithLists(nil, false, fromHex(t, message))); got != message {
			t.Errorf("%s became %s", message, got)
		}
	}
}

func TestExampleSendsTheListsAlsoAfterARestartInAnOutage(t *testing.T) {
	server, cacheFile := newServer(t), t.TempDir()+"/cache"
	startReady(t, server, cacheFile)
	expectAccept(t, "001", free5gcAccept, free5gcAccept+basic001+extended001+permitted)
	server.kill()
	start(t, server, cacheFile)
	expectAccept(t, "262", free5gcAccept, free5gcAccept+basic262)
}

func TestExampleNeverFailsARegistration(t *testing.T) {
	server := newServer(t)
	startReady(t, server, "")
	expectAccept(t, "1", free5gcAccept, free5gcAccept)
	expectAccept(t, "001", free5gcAccept+"54", free5gcAccept+"54")
	expectAccept(t, "001", "7e004403", "7e004403")
	server.kill()
	start(t, server, "")
	expectAccept(t, "001", free5gcAccept, free5gcAccept)
}

// Every optional IE that free5gc/nas knows, in the order of TS 24.501 8.2.7.
var optionalIEs = []string{
	"77000bf200f110cafe0000000001", "4a0300f110", "54070000f110000001", "15020101", "11021002", "31020101",
	"21020100", "50022000", "26020000", "720002011a", "79000d0403696d73070000f110000001", "b1", "91",
	"27070000f110000001", "5e0106", "5d0149", "16012c",
	"3404030011f2", "7a0005000211f800",
	"730013" + strings.Repeat("00", 19), "78000403010004", "a1", "760000", "510101", "d0",
}

func TestSplicedListsAreReadBackByFree5gc(t *testing.T) {
	startReady(t, newServer(t), "")
	answers := []struct {
		mcc                      string
		access                   enlist.Access
		basic, extended, non3GPP string
	}{
		{"001", enlist.Access3GPP, basic001, extended001, permitted},
		{"001", enlist.AccessNon3GPP, basic001, extended001, ""},
		{"262", enlist.Access3GPP, basic262, "", ""},
		{"228", enlist.Access3GPP, "", extended228, ""},
		{"999", enlist.Access3GPP, "", "", ""},
	}
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 2000 {
		accept := "7e00420101"
		for _, ie := range optionalIEs {
			if random.IntN(2) == 0 {
				accept += ie
			}
		}
		answer := answers[i%len(answers)]
		want := listsIn(decode(t, fromHex(t, accept)))
		for kind, ie := range []string{answer.basic, answer.extended, answer.non3GPP} {
			want[kind] = cmp.Or(ie, want[kind])
		}

		spliced := WithLists(&PlmnId{answer.mcc, "01"}, answer.access == enlist.AccessNon3GPP, fromHex(t, accept))
		message := decode(t, spliced)
		if got := listsIn(message); got != want {
			t.Fatalf("%x has %q, want %q", spliced, got, want)
		}
		// Its decoder takes any order, but its encoder has the standard's.
		if again, err := message.PlainNasEncode(); !bytes.Equal(again, spliced) {
			t.Fatalf("free5gc/nas turns %x into %x, error %v", spliced, again, err)
		}
	}
}

func decode(t *testing.T, octets []byte) *nas.Message {
	message := nas.NewMessage()
	if err := message.PlainNasDecode(&octets); err != nil {
		t.Fatalf("%x: %v", octets, err)
	}
	return message
}

// listsIn gives the three whole IEs in hex.
func listsIn(message *nas.Message) (ies [3]string) {
	accept := message.RegistrationAccept
	if ie := accept.EmergencyNumberList; ie != nil {
		ies[0] = fmt.Sprintf("%02x%02x%x", ie.Iei, ie.Len, ie.Buffer)
	}
	if ie := accept.ExtendedEmergencyNumberList; ie != nil {
		ies[1] = fmt.Sprintf("%02x%04x%x", ie.Iei, ie.Len, ie.Buffer)
	}
	if ie := accept.Non3GppNwPolicies; ie != nil {
		ies[2] = fmt.Sprintf("%02x", ie.Octet)
	}
	return ies
}

func TestSplicedPolicyIsReadByTshark(t *testing.T) {
	startReady(t, newServer(t), "")
	octets := WithLists(&PlmnId{"001", "01"}, false, fromHex(t, free5gcAccept))
	tshark := exec.Command("sh", "-c", `text2pcap -q -P nas-5gs - - | tshark -r - -O nas-5gs`)
	tshark.Stdin = strings.NewReader(fmt.Sprintf("0000 % x\n", octets))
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

func TestOutsideModuleBuildsTheExampleWithoutCgo(t *testing.T) {
	module := t.TempDir()
	check(t, os.CopyFS(filepath.Join(module, "enlist"), os.DirFS("../../../../client/go")))
	example, err := os.ReadFile("add.go")
	check(t, err)
	sums, err := os.ReadFile("../../../../client/go/go.sum")
	check(t, err)
	for name, content := range map[string]string{
		"go.mod":  "module amf\ngo 1.23.0\nrequire enlist.example/enlist v0.0.0\nreplace enlist.example/enlist => ./enlist\n",
		"go.sum":  string(sums),
		"add.go":  strings.Replace(string(example), "package amf", "package main", 1),
		"main.go": "package main\nfunc main() { println(StartLists, StopLists, WithLists) }\n",
	} {
		check(t, os.WriteFile(filepath.Join(module, name), []byte(content), 0o600))
	}
	build := exec.Command("go", "build", "-mod=mod", ".")
	build.Dir, build.Env = module, append(os.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v:\n%s", err, output)
	}
}
