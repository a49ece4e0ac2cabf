package cluster

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"enlist/tests/deploy/step"
)

// What tests/client/go/load prints of each client.
type tally struct {
	Calls, Failed, WentBack, Revision int64
	LastFailure                       time.Time
	LastProblem                       string
}

func (s *site) startLoad() {
	s.shell(fmt.Sprintf(`kubectl -n core create secret generic load \
			--from-file=certs/ca.crt --from-file=certs/admin.crt --from-file=certs/admin.key
		kubectl -n core run load --image=%s/load:test --restart=Never --override-type=strategic --overrides='{"spec": {
			"nodeName": "%s", "volumes": [{"name": "certs", "secret": {"secretName": "load"}}],
			"containers": [{"name": "load", "volumeMounts": [{"name": "certs", "mountPath": "/certs"}]}]}}' \
			-- enlist-headless.core.svc:50051 enlist-admin.core.svc:50052 /certs`, registry, s.home))
	s.await("libenlist", "kubectl -n core logs load --tail=1")
}

func (s *site) tallies() (clients map[string]tally) {
	step.Await(s.T, func() error { // The Go client's log may have the last word.
		return json.Unmarshal([]byte(s.kubectl("logs", "load", "--tail=1")), &clients)
	})
	return clients
}

// awaitProgress waits until every client has made more calls, and has seen writes that are yet to come.
func (s *site) awaitProgress(calls, writes int64) {
	start, newest := s.tallies(), int64(0)
	for _, client := range start {
		newest = max(newest, client.Revision)
	}
	step.Await(s.T, func() error {
		for name, now := range s.tallies() {
			if now.Calls < start[name].Calls+calls || (writes > 0 && now.Revision < newest+writes) {
				return fmt.Errorf("%s is stuck at %+v", name, now)
			}
		}
		return nil
	})
}

// through checks that no client went back in time during the event, and that none failed, or only this one.
func (s *site) through(name, mayFail string, event func()) {
	before := s.tallies()
	event()
	s.awaitProgress(500, 4)
	for client, after := range s.tallies() {
		failed, back := after.Failed-before[client].Failed, after.WentBack-before[client].WentBack
		s.Logf("%s, %s: %d calls, %d failed, %d went back", name, client, after.Calls-before[client].Calls, failed, back)
		if back > 0 || (failed > 0 && client != mayFail) {
			s.Errorf("%s, %s: %s", name, client, after.LastProblem)
		}
	}
}

// awaitRollout also checks that it has replaced the pods, and has put them on different nodes.
func (s *site) awaitRollout(old []string) {
	s.kubectl("rollout", "status", "deployment/enlist", "--timeout=3m")
	if nodes := s.awaitReplicas(2); nodes[0] == nodes[1] {
		s.Errorf("both replicas are on %s", nodes[0])
	}
	if slices.ContainsFunc(s.replicas(), func(pod string) bool { return slices.Contains(old, pod) }) {
		s.Fatal("an old pod is left")
	}
}

func (s *site) restart() {
	old := s.replicas()
	s.shell(s.page("Rollouts"))
	s.awaitRollout(old)
}

func (s *site) emptyDatabase() {
	s.inPostgres(`psql "$URL" -c 'LOCK enlist.migrations; DROP SCHEMA enlist CASCADE'`)
}

// nodeToTake has a replica, and neither the database nor the AMFs.
func (s *site) nodeToTake() string {
	return slices.DeleteFunc(s.awaitReplicas(2), func(node string) bool { return node == s.home })[0]
}

// It takes nodes away, so it does not run beside the other tests.
func TestNoCallIsLost(t *testing.T) {
	s := newSite(t)
	s.installLastRelease(`--set-json 'networkPolicy.adminFrom=[{"podSelector": {"matchLabels": {"run": "load"}}}]'`)
	s.startLoad()
	s.awaitProgress(100, 2)

	s.through("upgrade from the last release", "", s.upgradeFromLastRelease)
	s.through("rollout that requires certificates", "", func() {
		old := s.replicas()
		s.shell(s.page("Require certificates of running AMFs"))
		s.awaitRollout(old)
	})
	s.through("drain", "", func() {
		node := s.nodeToTake()
		defer s.kubectl("uncordon", node)
		s.shell(strings.ReplaceAll(s.page("Drains"), "NODE", node))
		if slices.Contains(s.awaitReplicas(2), node) {
			t.Fatal("a replica is still on ", node)
		}
	})
	s.through("rolling restart with PostgreSQL stopped", "", func() {
		s.stopPostgres()
		s.restart()
		s.awaitProgress(500, 0)
		s.startPostgres()
	})
	s.through("emptied database", "", func() {
		backup, restore, _ := strings.Cut(s.page("Backup and restore"), "\n")
		// The load's writer is kept out, so that the dump lacks no write.
		s.inPostgres(`psql "$URL" -c "CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE ''no''; END';
			CREATE TRIGGER refuse BEFORE INSERT ON enlist.revisions EXECUTE FUNCTION refuse()"`)
		s.inPostgres(backup)
		s.emptyDatabase()
		s.expectFailure(s.page("Upgrade"))
		step.ExpectIn(t, s.shell(s.page("When it fails")), "has no Enlist schema, and one was expected")

		// As Argo CD would, which cannot tell an upgrade from an install.
		s.kubectl("exec", s.replicas()[0], "--", "enlist", "migrate")
		s.restart()
		s.expectGermany()
		s.await("has id", "kubectl -n core logs "+s.replicas()[0])

		s.emptyDatabase()
		s.inPostgres(restore + `; psql "$URL" -c 'DROP FUNCTION refuse CASCADE'`)
		s.shell(s.page("Upgrade"))
	})
	s.through("lost node", "Get", func() {
		node := s.nodeToTake()
		lost := time.Now()
		step.Run(t, "docker", "pause", node)
		t.Cleanup(func() {
			step.Run(t, "docker", "unpause", node)
			s.kubectl("wait", "--for=condition=Ready", "node/"+node, "--timeout=2m")
		})
		s.kubectl("wait", "--for=condition=Ready=Unknown", "node/"+node, "--timeout=2m")
		s.awaitProgress(1000, 4)
		recovery := max(0, s.tallies()["Get"].LastFailure.Sub(lost))
		t.Logf("lost node, Get: the last failure came after %.1f s", recovery.Seconds())
		if recovery > 15*time.Second {
			t.Error("that is more than 15 s")
		}
	})
}
