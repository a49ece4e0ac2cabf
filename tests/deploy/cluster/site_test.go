// Package cluster runs the commands of docs/deployment.md on the cluster that ./dev cluster names.
package cluster

import (
	"crypto/rand"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"enlist/tests/deploy/helm"
	"enlist/tests/deploy/step"
)

const (
	registry     = "enlist.test" // scripts/deploy.sh has loaded the images under this name.
	lastRelease  = helm.Root + "build/released/0.3.0/source"
	replicaLabel = "--selector=app.kubernetes.io/component=server"
	samples      = "--set-file initialPolicies=deploy/sample-policies.json"

	// The sample policies' Emergency number list for 262: 110 for police, 112 for ambulance and fire.
	germany = "3408030111f0030611f2"
)

// So that a plain `go test ./...` cannot reach the cluster that its user works on.
func TestMain(m *testing.M) {
	if config := os.Getenv("ENLIST_TEST_KUBECONFIG"); config == "" || config != os.Getenv("KUBECONFIG") {
		fmt.Println("skipped: run these tests with ./dev cluster KUBECONFIG")
		return
	}
	m.Run()
}

// A site is one operator's namespace, database and working folder.
type site struct {
	*testing.T
	namespace, folder string
	home              string // The node of the database and the AMFs, which no test takes away.
	helm              string
	release           string
	password          string // What the operator believes.
}

// newSite runs the page's commands that come before the install.
func newSite(t *testing.T, changes ...func(*site)) *site {
	s := &site{T: t, namespace: "test-" + strings.ToLower(rand.Text()[:6]), folder: t.TempDir(),
		helm: "helm", release: "enlist", password: "secret"}
	for _, change := range changes {
		change(s)
	}
	s.home = strings.Fields(s.kubectl("get", "nodes", "--output=jsonpath={.items[*].metadata.name}",
		"--selector=!node-role.kubernetes.io/control-plane"))[0]
	s.checkOut(helm.Root)
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(s.shell(`kubectl -n core get pods --output=wide; kubectl -n core get events
				kubectl -n core logs --selector=app.kubernetes.io/name=enlist --prefix --tail=30 || true`))
		}
		s.kubectl("delete", "namespace", s.namespace, "--wait=false")
	})
	s.shell(s.page("Secrets"))
	s.await("default", "kubectl -n core get serviceaccount default")

	// While /tmp/off exists, PostgreSQL is not started again.
	s.shell(fmt.Sprintf(`kubectl -n core run postgres --image=%s/postgres:test \
		--env=POSTGRES_USER=enlist --env=POSTGRES_PASSWORD=secret \
		--overrides='{"spec": {"nodeName": "%s", "terminationGracePeriodSeconds": 1}}' \
		-- bash -c 'while sleep 0.2; do [ -e /tmp/off ] || bash /start.sh; done'
		kubectl -n core expose pod postgres --port=5432`, registry, s.home))
	return s
}

// checkOut makes this source the one that the page's commands find.
func (s *site) checkOut(source string) {
	deploy, err := filepath.Abs(source + "/deploy")
	step.Check(s.T, err)
	step.Run(s.T, "ln", "-sfn", deploy, s.folder+"/deploy")
}

// page returns the first commands under this heading of the deployment page.
func (s *site) page(heading string) string { return step.Block(s.T, heading, "sh") }

// try runs commands that are written as on the page, with this site's names.
func (s *site) try(commands string) (string, error) {
	commands = strings.NewReplacer("REGISTRY", registry, "helm ", s.helm+" ",
		"USER:PASSWORD@HOST/DATABASE", "enlist:"+s.password+"@postgres/enlist?sslmode=disable").Replace(commands)
	commands = regexp.MustCompile(`(-n |namespace |\.)core\b`).ReplaceAllString(commands, "${1}"+s.namespace)
	commands = regexp.MustCompile(`(install|upgrade|template) enlist `).ReplaceAllString(commands, "$1 "+s.release+" ")
	shell := exec.Command("bash", "-eo", "pipefail", "-c", commands)
	shell.Dir = s.folder
	output, err := shell.CombinedOutput()
	if err != nil {
		err = fmt.Errorf("%s: %w\n%s", commands, err, output)
	}
	return string(output), err
}

func (s *site) shell(commands string) string {
	s.Helper()
	output, err := s.try(commands)
	step.Check(s.T, err)
	return output
}

func (s *site) kubectl(words ...string) string {
	s.Helper()
	return step.Run(s.T, append([]string{"kubectl", "--namespace=" + s.namespace}, words...)...)
}

// await waits until the commands pass and print this text.
func (s *site) await(want, commands string) {
	s.Helper()
	step.Await(s.T, func() error {
		output, err := s.try(commands)
		if err == nil && !strings.Contains(output, want) {
			err = fmt.Errorf("%s: %q is not in:\n%s", commands, want, output)
		}
		return err
	})
}

func (s *site) install(flags string) {
	s.Helper()
	s.shell(s.page("Install") + " " + flags)
	s.awaitReplicas(2)
}

// awaitReplicas waits until there are so many, all of them ready, and returns their nodes.
func (s *site) awaitReplicas(count int) (nodes []string) {
	s.Helper()
	step.Await(s.T, func() error {
		pods := s.kubectl("get", "pods", replicaLabel, `--output=jsonpath={range .items[*]}`+
			`{.metadata.deletionTimestamp}{.status.conditions[?(@.type=="Ready")].status} {end}`)
		if pods != strings.TrimSpace(strings.Repeat("True ", count)) {
			return fmt.Errorf("the replicas' readiness is %q", pods)
		}
		return nil
	})
	return strings.Fields(s.kubectl("get", "pods", replicaLabel, "--output=jsonpath={.items[*].spec.nodeName}"))
}

func (s *site) replicas() []string {
	return strings.Fields(s.kubectl("get", "pods", replicaLabel, "--output=name"))
}

// expectGermany asks each replica from inside its pod.
func (s *site) expectGermany() {
	s.Helper()
	for _, pod := range s.replicas() {
		step.ExpectIn(s.T, s.kubectl("exec", pod, "--container=enlist", "--", "enlist", "query", "262-01"), germany)
	}
}

func (s *site) stopPostgres() {
	s.kubectl("exec", "postgres", "--", "sh", "-c", "touch /tmp/off && pg_ctl stop")
}

func (s *site) startPostgres() { s.kubectl("exec", "postgres", "--", "rm", "/tmp/off") }
