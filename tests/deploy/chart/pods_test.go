package chart

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"testing"

	monitoring "github.com/prometheus-operator/prometheus-operator/pkg/apis/monitoring/v1"
	batch "k8s.io/api/batch/v1"
	core "k8s.io/api/core/v1"

	"enlist/tests/deploy/helm"
	"enlist/tests/deploy/step"
)

// podsOf returns the replica's template, and then the Jobs'.
func podsOf(t *testing.T, release helm.Release) []core.PodTemplateSpec {
	pods := []core.PodTemplateSpec{release.Replica(t)}
	for _, job := range helm.All[*batch.Job](release) {
		pods = append(pods, job.Spec.Template)
	}
	return pods
}

func TestIdsThatAreNullAreLeftToTheCluster(t *testing.T) {
	release := helm.Render(t, helm.Full, helm.NoIds)
	for _, pod := range podsOf(t, release) {
		context := pod.Spec.SecurityContext
		expect(t, "ids", []*int64{context.RunAsUser, context.RunAsGroup, context.FSGroup}, "[<nil> <nil> <nil>]")
		expect(t, "the rest", fmt.Sprint(*context.RunAsNonRoot, " ", context.SeccompProfile.Type), "true RuntimeDefault")
	}
	context := helm.Render(t, helm.Least, "--set=podSecurityContext=null").Replica(t).Spec.SecurityContext
	expect(t, "with no context at all", context == nil, "true")
}

func TestLabelsReachEveryPodAndEachKindHasItsOwnAnnotations(t *testing.T) {
	var annotations []map[string]string
	for _, pod := range podsOf(t, helm.Render(t, helm.Full)) {
		expect(t, "label", pod.Labels["mesh"], "on")
		annotations = append(annotations, pod.Annotations)
	}
	expect(t, "annotations", annotations,
		"[map[note:a: b # {{ c }}] map[sidecar.istio.io/inject:false] map[sidecar.istio.io/inject:false]]")
}

func TestAmfsNeedACertificateUnlessTheValueIsFalse(t *testing.T) {
	for setting, want := range map[string]string{
		"threads=1": "true", "tls.requireAmfCert=null": "true", "tls.requireAmfCert=true": "true", "tls.requireAmfCert=false": "false",
	} {
		args := helm.Render(t, helm.Least, "--set="+setting).Replica(t).Spec.Containers[0].Args
		expect(t, setting, slices.Contains(args, "--tls_require_amf_cert="+want), "true")
	}
}

// With a cluster the chart looks at the replicas, which ./dev cluster tests.
func TestAnUpgradeThatCannotSeeTheReplicasNeedsTheValue(t *testing.T) {
	output, err := helm.Template(t, helm.Least, "--is-upgrade")
	expect(t, "refused", err != nil, "true")
	step.ExpectIn(t, output, "--set tls.requireAmfCert=false")
	helm.RenderForKubectl(t, helm.Least, "--is-upgrade", "--set=tls.requireAmfCert=true")
}

func TestEachReleasesAlertsSeeOnlyItsOwnReplicas(t *testing.T) {
	if _, err := step.Try("promtool", "--version"); err != nil {
		t.Skip("skipped: promtool is not installed")
	}
	folder := t.TempDir()
	for file, flag := range map[string]string{"1": "--namespace=core", "2": "--namespace=lab", "3": "--name-template=site1"} {
		rules := helm.All[*monitoring.PrometheusRule](helm.Render(t, helm.Full, flag))[0]
		text, err := json.Marshal(rules.Spec)
		step.Check(t, err)
		step.Check(t, os.WriteFile(folder+"/"+file+".rules", text, 0o600))
	}
	step.Check(t, os.CopyFS(folder, os.DirFS("testdata")))
	step.Run(t, "promtool", "test", "rules", folder+"/alerts_test.yaml")
}
