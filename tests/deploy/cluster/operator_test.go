package cluster

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"enlist/tests/deploy/step"
)

func withBothHelms(t *testing.T, test func(*site), changes ...func(*site)) {
	t.Parallel()
	for _, program := range []string{"helm", "helm4"} {
		t.Run(program, func(t *testing.T) {
			t.Parallel()
			test(newSite(t, append(changes, func(s *site) { s.helm = program })...))
		})
	}
}

func (s *site) expectFailure(commands string) string {
	s.Helper()
	output, err := s.try(commands)
	if err == nil || strings.Contains(output, "timed out") {
		s.Fatalf("%s did not fail by itself: %s", commands, output)
	}
	return output
}

func (s *site) write(name, content string) {
	step.Check(s.T, os.WriteFile(s.folder+"/"+name, []byte(content), 0o600))
}

func TestTypoInThePoliciesStopsAnUpgradeBeforeAnyReplicaIsTouched(t *testing.T) {
	withBothHelms(t, func(s *site) {
		s.install(samples)
		state := func() string {
			return s.kubectl("get", "deployment/enlist", "configmap/enlist-policies",
				"--output=jsonpath={.items[*].metadata.generation} {.items[*].binaryData}")
		}
		before := state()
		s.write("typo.csv", "network,digits,list,service\n262,110,basic,polcie\n")
		s.expectFailure(s.page("Upgrade") + " --set-file initialPolicies=typo.csv --set threads=2")
		step.ExpectIn(s.T, s.kubectl("logs", "job/enlist-check"), "polcie")
		if state() != before {
			s.Error("the upgrade has changed the Deployment or its file")
		}
	})
}

func TestWrongPasswordFailsAtTheFirstTryWithItsCause(t *testing.T) {
	withBothHelms(t, func(s *site) {
		s.await("accepting", "kubectl -n core exec postgres -- pg_isready --host=127.0.0.1")
		s.expectFailure(s.page("Install"))
		step.ExpectIn(s.T, s.shell(s.page("When it fails")), "password authentication failed")
		if pods := s.kubectl("get", "pods", "--selector=job-name", "--output=name"); strings.Contains(pods, "\n") {
			s.Error("it tried more than once: ", pods)
		}
	}, func(s *site) { s.password = "wrong" })
}

func TestScaledCountSurvivesAnUpgradeUntilTheValueChanges(t *testing.T) {
	withBothHelms(t, func(s *site) {
		s.install("")
		s.kubectl("scale", "deployment/enlist", "--replicas=3")
		s.shell(s.page("Upgrade"))
		s.awaitReplicas(3)
		force := map[string]string{"helm4": " --force-conflicts"}[s.helm]
		s.shell(s.page("Upgrade") + " --set replicas=1" + force)
		s.awaitReplicas(1)
	})
}

func TestReleaseNameMayStartWithADigit(t *testing.T) {
	t.Parallel()
	s := newSite(t, func(s *site) { s.release = "5g-core" })
	s.install(samples + " --set tls.serverName=enlist.core.svc")
	s.expectGermany()
	step.ExpectIn(t, s.kubectl("exec", s.replicas()[0], "--", "enlist", "query", "262-01",
		"--server=enlist-5g-core."+s.namespace+".svc:50051"), germany)
}

func TestManifestsWithALargeFileCanBeAppliedAgain(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	rows := []string{"network,digits,list,service", "262,110,basic,police", "262,112,basic,ambulance fire"}
	for nid := range 26_000 {
		rows = append(rows, fmt.Sprintf("999-42-%011x,5555,extended,gas", nid))
	}
	s.write("large.csv", strings.Join(rows, "\n"))
	for _, values := range []string{"", "", " --set logFormat=text"} {
		s.shell(strings.Replace(s.page("Without Helm's releases"), " |",
			" --set-file initialPolicies=large.csv"+values+" |", 1))
	}
	s.kubectl("wait", "--for=condition=Complete", "jobs", "--all", "--timeout=3m")
	s.kubectl("rollout", "status", "deployment/enlist", "--timeout=4m")
	s.awaitReplicas(2)
	s.expectGermany()
	last := fmt.Sprintf("999-42-%011x", 26_000-1)
	step.ExpectIn(t, s.kubectl("exec", s.replicas()[0], "--", "enlist", "query", last), "5555")
}

func TestPeersWorkWithAmfCertificatesAndARenewedSecret(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.install(samples + ` --set-json 'networkPolicy.amfFrom=[{"podSelector": {"matchLabels": {"app": "amf"}}}]'`)
	step.ExpectIn(t, s.shell(s.page("Asking a replica")), germany)
	old := s.replicas()
	s.shell(s.page("Renewal"))
	s.await("using new TLS files", "kubectl -n core logs "+old[0])

	s.stopPostgres()
	s.kubectl("delete", old[1])
	s.awaitReplicas(2)
	s.expectGermany()
	if !slices.Contains(s.replicas(), old[0]) {
		t.Error("the renewal has replaced a pod")
	}
}

// OpenShift would choose the user. Any other cluster leaves that to the image.
func TestRestrictedNamespaceRunsItAsAnyUser(t *testing.T) {
	withBothHelms(t, func(s *site) {
		s.kubectl("label", "namespace", s.namespace, "pod-security.kubernetes.io/enforce=restricted")
		step.ExpectIn(s.T, s.expectFailure("kubectl -n core run plain --image=REGISTRY/postgres:test"), "violates PodSecurity")
		expectUser := func(want string) {
			for _, pod := range s.replicas() {
				step.ExpectIn(s.T, s.kubectl("exec", pod, "--", "id"), want)
				s.await("", "kubectl -n core exec "+pod+" -- test -s /var/lib/enlist/snapshot")
			}
			s.expectGermany()
		}
		s.write("values.yaml", step.Block(s.T, "OpenShift and service meshes", "yaml"))
		s.install(samples + " --values=values.yaml")
		expectUser("uid=65532(enlist)")

		old := s.replicas()
		s.shell(s.page("Upgrade") + " --set podSecurityContext.runAsUser=1000680000")
		s.awaitRollout(old)
		expectUser("gid=0(root) groups=0(root)")
		expectUser("uid=1000680000")
	})
}

func TestReplicasSpreadEvenIfOneNodeIsLeastBusy(t *testing.T) {
	s := newSite(t) // Alone, because the other tests' pods would change which node is busy.
	nodes := strings.Fields(s.kubectl("get", "nodes", "--output=jsonpath={.items[*].metadata.name}"))
	for _, node := range slices.DeleteFunc(nodes, func(node string) bool { return node == s.home }) {
		s.shell(fmt.Sprintf(`kubectl -n core run busy-%s --image=%s/postgres:test --override-type=strategic \
			--overrides='{"spec": {"nodeName": "%[1]s", "terminationGracePeriodSeconds": 0, "containers":
				[{"name": "busy-%[1]s", "resources": {"requests": {"cpu": "800m"}}}]}}' -- sleep 600`, node, registry))
	}
	s.install("")
	if nodes := s.awaitReplicas(2); nodes[0] == nodes[1] {
		t.Errorf("both replicas are on %s", nodes[0])
	}
}
