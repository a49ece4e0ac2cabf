package ship

import (
	"encoding/base64"
	"encoding/hex"
	"regexp"
	"strings"
	"testing"

	"enlist/tests/deploy/helm"
	"enlist/tests/deploy/step"
)

const addNumber = `{"network": {"mcc": "262"}, "number": {"digits": "19222", "categories": ["AMBULANCE"]}}`

var uuid = regexp.MustCompile(`[0-9a-f-]{36}`)

// asGrpcurlPrints turns hex into base64.
func asGrpcurlPrints(octets string) string {
	decoded, _ := hex.DecodeString(octets)
	return base64.StdEncoding.EncodeToString(decoded)
}

func expectRefusal(t *testing.T, why string, words []string) {
	t.Helper()
	if output, err := step.Try(words...); err == nil {
		t.Errorf("a call passed %s: %s", why, output)
	}
}

func TestDefaultChartServesAndItsNotesWork(t *testing.T) {
	t.Parallel()
	c, release := newCluster(t), helm.Render(t, helm.Least)
	c.migrate(release)
	r := c.newReplica(release)
	step.Check(t, r.alive())
	step.ExpectIn(t, step.Run(t, "docker", "exec", r.name, "cat", "/proc/1/status"), "CapBnd:\t0000000000000000")

	expectRefusal(t, "on the admin port with no certificate", r.grpcurl("", "admin", "PolicyAdminService/GetStatus", "{}"))
	expectRefusal(t, "on the admin port with an AMF's certificate", r.grpcurl("amf", "admin", "PolicyAdminService/GetStatus", "{}"))
	expectRefusal(t, "on the AMF port with no certificate", r.askForGermany(""))
	step.Run(t, r.admin("AddNumber", addNumber)...)
	list := asGrpcurlPrints("340504029122f2")
	step.ExpectIn(t, step.Run(t, r.askForGermany("amf")...), list)

	// The replica's address stands in for the forwarded ports.
	commands := regexp.MustCompile(`grpcurl (.*\\\n)*.*`).FindAllString(release.Notes, -1)
	script := strings.ReplaceAll(strings.Join(commands, "\n"), "127.0.0.1", r.address)
	output := step.Run(t, "env", "-C", c.certificates, "sh", "-ec", script)
	step.ExpectIn(t, output, list)
	step.ExpectIn(t, output, "IN_SYNC")
}

func TestChartServesWithEveryOptionSet(t *testing.T) {
	t.Parallel()
	c := newCluster(t)
	// The names and the key in full-values.yaml.
	c.secrets["1e3"] = c.secrets["tls"]
	c.secrets["owner"] = map[string][]byte{"true": c.secrets["database"]["url"]}
	c.secrets["007"] = c.secrets["owner"]
	id := uuid.FindString(c.migrate(helm.Render(t, helm.Full, "--set=database.id=")))
	r := c.newReplica(helm.Render(t, helm.Full, samplePolicies, "--set=tls.requireAmfCert=false,database.id="+id))

	step.ExpectIn(t, step.Run(t, r.askForGermany("")...), asGrpcurlPrints(germany))
	const doubtful = `{"network": {"mcc": "262"}, "number": {"digits": "19222"}}`
	expectRefusal(t, "with a number that lacks its service", r.admin("AddNumber", doubtful))
	accepted := strings.Replace(doubtful, "{", `{"accept": ["MISSING_SERVICE/262/19222/sos"], `, 1)
	step.ExpectIn(t, step.Run(t, r.admin("AddNumber", accepted)...), `"revision": "2"`)
}

func TestRestartedContainerServesItsSnapshotWithoutTheDatabase(t *testing.T) {
	t.Parallel()
	c, release := newCluster(t), helm.Render(t, helm.Least, samplePolicies)
	c.migrate(release)
	r := c.newReplica(release)
	step.AwaitOutput(t, "", "docker", "exec", r.name, "test", "-s", "/var/lib/enlist/snapshot")

	step.Run(t, "docker", "pause", c.database.container)
	step.Run(t, "docker", "restart", "--timeout=0", r.name)
	r.address = addressOf(t, r.name, c.network)
	step.Await(t, r.ready)
	step.ExpectIn(t, step.Run(t, r.askForGermany("amf")...), asGrpcurlPrints(germany))
}

func TestRestoredDumpServesUnderThePinnedId(t *testing.T) {
	t.Parallel()
	c, release := newCluster(t), helm.Render(t, helm.Least, samplePolicies)
	id := uuid.FindString(c.migrate(release))
	c.newReplica(release)

	step.Run(t, "docker", "exec", "--env=PGUSER=enlist", "--workdir=/tmp", c.database.container, "sh", "-ec", `
		pg_dump --format=custom --schema=enlist --file=enlist.dump enlist
		createdb restored
		pg_restore --single-transaction --no-owner --no-privileges --dbname=restored enlist.dump`)
	c.secrets["database"]["url"] = []byte(c.database.url("restored"))
	release = helm.Render(t, helm.Least, "--set=database.id="+id)
	step.ExpectIn(t, c.migrate(release), "applied 0 migrations")
	r := c.newReplica(release)
	step.ExpectIn(t, step.Run(t, r.askForGermany("amf")...), asGrpcurlPrints(germany))
	step.ExpectIn(t, step.Run(t, r.admin("AddNumber", addNumber)...), `"revision": "2"`)

	// The original can now be a copy for staging.
	log := step.Run(t, "docker", "run", "--rm", "--network="+c.database.network, "--env=NEW_URL="+c.database.url("enlist"),
		"--entrypoint=sh", enlistImage, "-c", step.Block(t, "A copy for staging", "sh")+" 2>&1")
	if own := uuid.FindString(log); own == "" || own == id {
		t.Error("the copy has no id of its own: ", log)
	}
}
