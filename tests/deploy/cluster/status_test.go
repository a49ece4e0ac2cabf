package cluster

import (
	"fmt"
	"strings"
	"testing"

	"enlist/tests/deploy/step"
)

// startPod runs a shell command in the image of the load, with an operator's certificate in /certs.
func (s *site) startPod(name, node, command string) {
	s.shell(fmt.Sprintf(`kubectl -n core run %s --image=%s/load:test --restart=Never --override-type=strategic --overrides='{"spec": {
			"nodeName": "%s", "terminationGracePeriodSeconds": 0, "volumes": [{"name": "certs", "secret": {"secretName": "noc"}}],
			"containers": [{"name": "%[1]s", "volumeMounts": [{"name": "certs", "mountPath": "/certs"}]}]}}' \
			--command -- sh -c '%[4]s'`, name, registry, node, command))
	s.kubectl("wait", "--for=condition=Ready", "pod/"+name, "--timeout=2m")
}

// These AMFs have no certificate, as the last release allowed by default.
func TestAmfsOnEveryNodeConfirmAChangeAfterAnUpgrade(t *testing.T) {
	t.Parallel()
	s := newSite(t, func(s *site) { s.helm = "helm4" })
	s.installLastRelease(`--set-json 'networkPolicy.adminFrom=[{"podSelector": {"matchLabels": {"run": "noc"}}}]'`)
	s.shell(`kubectl -n core create secret generic noc --from-file=certs/ca.crt --from-file=certs/admin.crt --from-file=certs/admin.key`)
	var amfs []string
	for i, node := range strings.Fields(s.kubectl("get", "nodes", "--output=jsonpath={.items[*].metadata.name}",
		"--selector=!node-role.kubernetes.io/control-plane")) {
		for language, probe := range map[string]string{"c": "probe", "go": "probe_go"} {
			amfs = append(amfs, fmt.Sprintf("amf-%s-%d", language, i))
			s.startPod(amfs[len(amfs)-1], node, "sleep 1800 | "+probe+` "servers=enlist-headless.core.svc:50051 ca_file=/certs/ca.crt"`)
		}
	}
	s.startPod("noc", s.home, `printf "network,digits,list,service\n208,17,basic,police\n" > /tmp/fr.csv; sleep 1800`)
	enlist := func(words string) string {
		return "kubectl -n core exec noc -- enlist " + words + " --admin=enlist-admin.core.svc:50052" +
			" --tls_ca=/certs/ca.crt --tls_cert=/certs/admin.crt --tls_key=/certs/admin.key"
	}
	wait := fmt.Sprintf(" --wait=4m --expect=%d", len(amfs))
	confirmed := func(revision int) string {
		return fmt.Sprintf("Revision %d: %d AMFs current, 0 behind, 0 lost.", revision, len(amfs))
	}

	s.upgradeFromLastRelease()
	step.ExpectIn(t, s.shell(enlist("status"+wait)), confirmed(1))
	step.ExpectIn(t, s.shell(enlist("history --limit=1")), "evision 1")
	step.ExpectIn(t, s.shell(enlist("apply /tmp/fr.csv --yes"+wait)), confirmed(2))
	status := s.shell(enlist("status" + wait))
	t.Log(status)
	for _, amf := range amfs {
		step.ExpectIn(t, status, "CURRENT  "+amf+"/probe")
	}

	s.restart()
	step.ExpectIn(t, s.shell(enlist("rollback 1 --yes"+wait)), confirmed(3))
	s.kubectl("delete", "pod", amfs[0])
	s.await("lost: "+amfs[0], enlist("status --wait=0")+" || true")

	s.shell(s.page("Require certificates of running AMFs"))
	s.await(fmt.Sprintf("0 AMFs current, 0 behind, %d lost.", len(amfs)), enlist("status"))
}
