// Package chart holds the checks that need no Docker.
package chart

import (
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	certmanager "github.com/cert-manager/cert-manager/pkg/apis/certmanager/v1"
	monitoring "github.com/prometheus-operator/prometheus-operator/pkg/apis/monitoring/v1"
	apps "k8s.io/api/apps/v1"
	batch "k8s.io/api/batch/v1"
	core "k8s.io/api/core/v1"
	networking "k8s.io/api/networking/v1"
	policy "k8s.io/api/policy/v1"
	"k8s.io/apimachinery/pkg/labels"
	security "k8s.io/pod-security-admission/api"
	admission "k8s.io/pod-security-admission/policy"

	"enlist/tests/deploy/helm"
)

func expect(t *testing.T, what string, got any, want string) {
	t.Helper()
	if fmt.Sprint(got) != want {
		t.Errorf("%s: got %v, want %s", what, got, want)
	}
}

func TestHelmLintPasses(t *testing.T) {
	for _, values := range []string{helm.Least, helm.Full} {
		if output, err := exec.Command("helm", "lint", "--strict", helm.Chart, values).CombinedOutput(); err != nil {
			t.Errorf("%s: %s", values, output)
		}
	}
}

func TestManifestsDecodeStrictly(t *testing.T) {
	for values, want := range map[string]string{
		helm.Least: "[Deployment Job NetworkPolicy PodDisruptionBudget Service Service Service]",
		helm.Full: "[Certificate Certificate Certificate ConfigMap ConfigMap ConfigMap ConfigMap Deployment Job Job NetworkPolicy " +
			"PodDisruptionBudget PrometheusRule Service Service Service ServiceMonitor]",
	} {
		var kinds []string
		for _, object := range helm.Render(t, values).Objects {
			kinds = append(kinds, strings.TrimPrefix(fmt.Sprintf("%T", object), "*v1."))
		}
		slices.Sort(kinds)
		expect(t, values, kinds, want)
	}
}

func TestRefusalsSayWhatToChange(t *testing.T) {
	const database = "kubectl -n core create secret generic enlist-database --from-literal=url="
	const tls = "kubectl -n core create secret generic enlist-tls --from-file="
	for setting, phrases := range map[string][]string{
		"database.secretName=":                 {"database.secretName is not set", database},
		"tls.secretName=":                      {"tls.secretName is not set", "enlist.core.svc", tls},
		"database.secretName=,tls.secretName=": {database, tls},
		"database.secretname=x":                {"secretname"},
		"database.id=7f":                       {"/database/id"},
		"threads=65":                           {"/threads"},
		"handsetMemory=720h":                   {"Remove these values: handsetMemory.", "--set handsetMemory=null"},
		"strict=false,strictLevel=2":           {"--set strict=null,strictLevel=null"},
		`podLabels.app\.kubernetes\.io/name=x`: {"Remove app.kubernetes.io/name from podLabels"},
		`admin.readers={a\,b}`:                 {"/admin/readers"},
	} {
		output, err := helm.Template(t, helm.Least, "--set="+setting)
		for _, phrase := range phrases {
			if err == nil || !strings.Contains(output, phrase) {
				t.Errorf("%s is not refused with %q: %s", setting, phrase, output)
			}
		}
	}
}

func TestPodsMeetTheRestrictedProfileAndHaveNoToken(t *testing.T) {
	evaluator, err := admission.NewEvaluator(admission.DefaultChecks(), nil)
	if err != nil {
		t.Fatal(err)
	}
	restricted := security.LevelVersion{Level: security.LevelRestricted, Version: security.LatestVersion()}
	for _, values := range []string{helm.Least, helm.Full} {
		release := helm.RenderForKubectl(t, values, policiesOf(t, make([]byte, 200_000)))
		for _, pod := range podsOf(t, release) {
			result := admission.AggregateCheckResults(evaluator.EvaluatePod(restricted, &pod.ObjectMeta, &pod.Spec))
			expect(t, "forbidden", result.ForbiddenDetail(), "")
			expect(t, "token", *pod.Spec.AutomountServiceAccountToken, "false")
			expect(t, "read-only root", *pod.Spec.Containers[0].SecurityContext.ReadOnlyRootFilesystem, "true")
		}
	}
}

func TestSelectorsFindTheReplicasAndNotTheMigration(t *testing.T) {
	release := helm.Render(t, helm.Least)
	deployment := helm.Get[*apps.Deployment](t, release, "enlist").Spec
	expect(t, "replicas", *deployment.Replicas, "2")
	for what, selector := range map[string]labels.Set{
		"Deployment":       deployment.Selector.MatchLabels,
		"spread":           deployment.Template.Spec.TopologySpreadConstraints[0].LabelSelector.MatchLabels,
		"budget":           helm.Get[*policy.PodDisruptionBudget](t, release, "enlist").Spec.Selector.MatchLabels,
		"NetworkPolicy":    helm.Get[*networking.NetworkPolicy](t, release, "enlist").Spec.PodSelector.MatchLabels,
		"AMF Service":      helm.Get[*core.Service](t, release, "enlist").Spec.Selector,
		"admin Service":    helm.Get[*core.Service](t, release, "enlist-admin").Spec.Selector,
		"headless Service": helm.Get[*core.Service](t, release, "enlist-headless").Spec.Selector,
	} {
		matches := func(pod core.PodTemplateSpec) bool { return selector.AsSelector().Matches(labels.Set(pod.Labels)) }
		expect(t, what+" selects replicas", matches(release.Replica(t)), "true")
		expect(t, what+" selects the migration", matches(release.Migration(t)), "false")
	}
}

func TestOnlyTheAdminServiceLeadsToTheAdminPort(t *testing.T) {
	release := helm.Render(t, helm.Least)
	numbers := map[string]int32{}
	for _, port := range release.Replica(t).Spec.Containers[0].Ports {
		numbers[port.Name] = port.ContainerPort
	}
	for name, want := range map[string]string{
		"enlist": "[50051]", "enlist-admin": "[50052]", "enlist-headless": "[50051 9464]",
	} {
		var targets []int32
		for _, port := range helm.Get[*core.Service](t, release, name).Spec.Ports {
			targets = append(targets, numbers[port.TargetPort.String()])
		}
		expect(t, name, targets, want)
	}
}

func TestAdminPortIsClosedUntilPeersAreNamed(t *testing.T) {
	for values, want := range map[string]string{
		helm.Least: "map[9464:0 50051:0]",
		helm.Full:  "map[9464:1 50051:2 50052:1]", // The replicas are each other's AMFs.
	} {
		peers := map[int]int{}
		for _, rule := range helm.Get[*networking.NetworkPolicy](t, helm.Render(t, values), "enlist").Spec.Ingress {
			peers[rule.Ports[0].Port.IntValue()] = len(rule.From)
		}
		expect(t, "peers of each open port", peers, want)
	}
}

func TestMigrationIsAHookThatNeedsOnlyItsSecret(t *testing.T) {
	job := helm.Get[*batch.Job](t, helm.Render(t, helm.Full), "enlist-migrate")
	pod := job.Spec.Template.Spec
	expect(t, "hook", job.Annotations["helm.sh/hook"], "pre-install,pre-upgrade")
	expect(t, "service account", pod.ServiceAccountName, "")
	expect(t, "volumes", len(pod.Volumes), "1")
	expect(t, "mounted secret", pod.Volumes[0].Secret.SecretName, "owner")
	expect(t, "URL's secret", pod.Containers[0].Env[0].ValueFrom.SecretKeyRef.Name, "owner")
}

func TestOnlyAFirstInstallMayCreateTheSchema(t *testing.T) {
	const id = "0b0e7a52-5f0c-4a43-9d2e-3c1f6a8b7d90"
	for flag, want := range map[string]string{
		"--set=threads=1":         "[]",
		"--is-upgrade":            "[--existing]",
		"--set=database.id=" + id: "[--database_id=" + id + "]",
	} {
		job := helm.Get[*batch.Job](t, helm.Render(t, helm.Least, flag), "enlist-migrate")
		args := job.Spec.Template.Spec.Containers[0].Args
		expect(t, flag, args[2:len(args)-1], want)
	}
}

func TestCertificatesNameTheServicesTheWriterAndTheAmfs(t *testing.T) {
	release := helm.Render(t, helm.Full)
	server := helm.Get[*certmanager.Certificate](t, release, "enlist").Spec
	expect(t, "secret", server.SecretName, "1e3")
	expect(t, "server", server.DNSNames,
		"[enlist.core.svc enlist-admin.core.svc enlist-headless.core.svc *.enlist.example]")
	expect(t, "writer by URI", helm.Get[*certmanager.Certificate](t, release, "enlist-writer").Spec.URIs,
		"[spiffe://core.example/ops#1]")

	release = helm.Render(t, helm.Least, "--set=tls.certManager.issuerName=ca")
	expect(t, "default writer", helm.Get[*certmanager.Certificate](t, release, "enlist-writer").Spec.DNSNames,
		"[enlist-admin]")
	expect(t, "a replica as its peer's client", slices.Contains(
		helm.Get[*certmanager.Certificate](t, release, "enlist").Spec.Usages, certmanager.UsageClientAuth), "true")

	release = helm.Render(t, helm.Full, "--set=tls.requireAmfCert=false")
	amf := helm.Get[*certmanager.Certificate](t, release, "enlist-amf").Spec
	expect(t, "AMFs, before they need it", fmt.Sprint(amf.SecretName, amf.DNSNames, amf.Usages),
		"enlist-amf[enlist-amf] [digital signature key encipherment client auth]")
}

func TestPrometheusGetsEachReplicaOnceAndEveryAlert(t *testing.T) {
	release := helm.Render(t, helm.Full)
	monitor := helm.Get[*monitoring.ServiceMonitor](t, release, "enlist").Spec
	var scraped []string
	for _, service := range helm.All[*core.Service](release) {
		if labels.SelectorFromSet(monitor.Selector.MatchLabels).Matches(labels.Set(service.Labels)) {
			scraped = append(scraped, service.Name)
		}
	}
	expect(t, "scraped", scraped, "[enlist-headless]")

	file, err := os.ReadFile(helm.Chart + "/files/alerts.yaml")
	if err != nil {
		t.Fatal(err)
	}
	rules := 0
	for _, group := range helm.Get[*monitoring.PrometheusRule](t, release, "enlist").Spec.Groups {
		rules += len(group.Rules)
	}
	expect(t, "alerts", rules, fmt.Sprint(strings.Count(string(file), "- alert:")))
}
