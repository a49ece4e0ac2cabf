package chart

import (
	"bytes"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	certmanager "github.com/cert-manager/cert-manager/pkg/apis/certmanager/v1"
	apps "k8s.io/api/apps/v1"
	batch "k8s.io/api/batch/v1"
	core "k8s.io/api/core/v1"
	networking "k8s.io/api/networking/v1"
	"k8s.io/apimachinery/pkg/util/validation"

	"enlist/tests/deploy/helm"
	"enlist/tests/deploy/step"
)

func policiesOf(t *testing.T, content []byte) string {
	path := t.TempDir() + "/policies"
	step.Check(t, os.WriteFile(path, content, 0o600))
	return "--set-file=initialPolicies=" + path
}

func variable(pod core.PodTemplateSpec, name string) string {
	env := pod.Spec.Containers[0].Env
	return env[slices.IndexFunc(env, func(v core.EnvVar) bool { return v.Name == name })].Value
}

func TestPeersAreNamedAdmittedAndTrusted(t *testing.T) {
	replica := helm.Render(t, helm.Least).Replica(t)
	expect(t, "peers", slices.Contains(replica.Spec.Containers[0].Args, "--peers=enlist-headless.core.svc:50051"), "true")
	expect(t, "their name", variable(replica, "ENLIST_TLS_SERVER_NAME"), "enlist.core.svc")

	release := helm.Render(t, helm.Full)
	admitted := helm.Get[*networking.NetworkPolicy](t, release, "enlist").Spec.Ingress[0].From[1]
	expect(t, "admitted", admitted.PodSelector.MatchLabels,
		"map[app.kubernetes.io/component:server app.kubernetes.io/instance:enlist app.kubernetes.io/name:enlist]")
	expect(t, "usages", helm.Get[*certmanager.Certificate](t, release, "enlist").Spec.Usages,
		"[digital signature key encipherment server auth client auth]")
}

func TestRemovedValuesCanBeDroppedAsTheRefusalSays(t *testing.T) {
	old := t.TempDir() + "/values.yaml"
	step.Check(t, os.WriteFile(old, []byte("{strict: true, strictLevel: 2, handsetMemory: 48h}"), 0o600))
	helm.Render(t, helm.Least, "--values="+old, "--set=strict=null,strictLevel=null,handsetMemory=null")
}

func TestAcceptedIdsReachTheCheckAndTheReplicas(t *testing.T) {
	const ids = "UNKNOWN_NUMBER/232/1627  # A trial\n"
	for _, size := range []int{10, 200_000} { // The second travels in pieces.
		release := helm.Render(t, helm.Least, policiesOf(t, make([]byte, size)), "--set=initialAccept="+ids)
		check := helm.Get[*batch.Job](t, release, "enlist-check").Spec.Template
		for _, pod := range []core.PodSpec{check.Spec, release.Replica(t).Spec} {
			container, volume := pod.Containers[0], pod.Volumes[len(pod.Volumes)-1]
			mount := container.VolumeMounts[len(container.VolumeMounts)-1]
			expect(t, "mounted volume", mount.Name, volume.Name)
			expect(t, "flag", slices.Contains(container.Args, "--accept_file="+mount.MountPath+"/accepted"), "true")
			file := helm.Get[*core.ConfigMap](t, release, volume.ConfigMap.Name)
			expect(t, "ids", string(file.BinaryData["accepted"]), ids)
			expect(t, "is a hook", file.Annotations["helm.sh/hook-weight"] == "-2", fmt.Sprint(container.Name == "check"))
		}
	}
}

func TestCountryWritersAreAValue(t *testing.T) {
	release := helm.Render(t, helm.Least, `--set-json=admin.countryWriters=["228=ch.example.net","295=spiffe://core/li"]`)
	flag := "--admin_country_writers=228=ch.example.net,295=spiffe://core/li"
	expect(t, flag, slices.Contains(release.Replica(t).Spec.Containers[0].Args, flag), "true")
}

func TestSpreadNeedsNoLabelButTheHostname(t *testing.T) {
	for _, constraint := range helm.Render(t, helm.Least).Replica(t).Spec.TopologySpreadConstraints {
		expect(t, "key", constraint.TopologyKey, "kubernetes.io/hostname")
	}
}

func TestEveryReleaseNameGivesValidNames(t *testing.T) {
	for _, name := range []string{"5g-core", "5g.enlist", "007", "site1", "9" + strings.Repeat("a", 52), strings.Repeat("a", 53)} {
		for _, render := range []func(*testing.T, ...string) helm.Release{helm.Render, helm.RenderForKubectl} {
			release := render(t, helm.Full, "--name-template="+name)
			for _, service := range helm.All[*core.Service](release) {
				expect(t, service.Name, validation.IsDNS1035Label(service.Name), "[]")
			}
			for _, job := range helm.All[*batch.Job](release) {
				expect(t, job.Name, validation.IsDNS1123Label(job.Name), "[]")
			}
		}
	}
}

func TestFileIsCheckedBeforeTheMigrationFromACopyOfItsOwn(t *testing.T) {
	release := helm.Render(t, helm.Full)
	check := helm.Get[*batch.Job](t, release, "enlist-check")
	file := helm.Get[*core.ConfigMap](t, release, check.Spec.Template.Spec.Volumes[0].ConfigMap.Name)
	migration := helm.Get[*batch.Job](t, release, "enlist-migrate")
	const weight = "helm.sh/hook-weight"
	expect(t, "order", []string{file.Annotations[weight], check.Annotations[weight], migration.Annotations[weight]}, "[-2 -1 0]")
	expect(t, "the replicas' copy is a hook", helm.Get[*core.ConfigMap](t, release, "enlist-policies").Annotations, "map[]")
}

func TestKubectlNeverMeetsAChangedJobUnderItsOldName(t *testing.T) {
	seen := map[string]batch.JobSpec{}
	for _, change := range []string{"threads=1", "threads=3", "image.tag=next", "logFormat=json", "database.secretKey=k", "initialAccept=#",
		"podLabels.a=b", "jobAnnotations.a=b"} {
		for _, job := range helm.All[*batch.Job](helm.RenderForKubectl(t, helm.Full, "--set="+change)) {
			if before, ok := seen[job.Name]; ok && !reflect.DeepEqual(before, job.Spec) {
				t.Errorf("%s changes %s", change, job.Name)
			}
			seen[job.Name] = job.Spec
		}
	}
	expect(t, "Jobs", len(seen), "11")
}

func TestLargeFileArrivesWholeInPiecesThatKubectlCanApply(t *testing.T) {
	file := make([]byte, 932_000)
	rand.Read(file)
	expectPieces(t, file, helm.RenderForKubectl(t, helm.Least, policiesOf(t, file)))
	// Argo CD passes the cluster's kinds, as Helm does, and then applies as kubectl does.
	expectPieces(t, file, helm.Render(t, helm.Least, policiesOf(t, file)))
}

func TestANewReplicaIsKnownBeforeTheNextOldOneStopsWhateverTheDelay(t *testing.T) {
	for delay, want := range map[string]string{"5": "35", "15": "45"} {
		release := helm.Render(t, helm.Least, "--set=shutdownDelaySeconds="+delay)
		expect(t, delay, helm.Get[*apps.Deployment](t, release, "enlist").Spec.MinReadySeconds, want)
	}
}

func expectPieces(t *testing.T, file []byte, release helm.Release) {
	volumes := release.Replica(t).Spec.Volumes
	var joined []byte
	for _, source := range volumes[len(volumes)-1].Projected.Sources {
		piece := helm.Get[*core.ConfigMap](t, release, source.ConfigMap.Name)
		joined = append(joined, piece.BinaryData[source.ConfigMap.Items[0].Key]...)
		if copy, _ := json.Marshal(piece); len(copy) > 256<<10 {
			t.Errorf("%s takes %d octets", piece.Name, len(copy))
		}
	}
	expect(t, "whole", bytes.Equal(joined, file), "true")
}
