// Package helm renders the chart into the API's own types, for the tests in the folders beside it.
package helm

import (
	"os"
	"os/exec"
	"regexp"
	"testing"

	certmanager "github.com/cert-manager/cert-manager/pkg/apis/certmanager/v1"
	monitoring "github.com/prometheus-operator/prometheus-operator/pkg/apis/monitoring/v1"
	apps "k8s.io/api/apps/v1"
	batch "k8s.io/api/batch/v1"
	core "k8s.io/api/core/v1"
	networking "k8s.io/api/networking/v1"
	policy "k8s.io/api/policy/v1"
	meta "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/serializer"
)

const (
	Root  = "../../../"
	Chart = Root + "deploy/helm/enlist"

	// Arguments for helm: the least that an install needs, and every option.
	Least = "--set=database.secretName=database,tls.secretName=tls"
	Full  = "--values=../helm/full-values.yaml"
	// As for OpenShift.
	NoIds = "--set=podSecurityContext.runAsUser=null,podSecurityContext.runAsGroup=null,podSecurityContext.fsGroup=null"
)

// Release is what `helm install enlist --namespace core` creates and prints.
type Release struct {
	Objects []meta.Object
	Notes   string
}

// Render fails the test if a manifest has an unknown or repeated field, or one of the wrong type.
func Render(t *testing.T, args ...string) Release {
	t.Helper()
	// A cluster would report this kind, and that is how the chart knows of one.
	return RenderForKubectl(t, append(args, "--api-versions=batch/v1/Job")...)
}

// RenderForKubectl is the same for what `helm template` gives to `kubectl apply`.
func RenderForKubectl(t *testing.T, args ...string) Release {
	t.Helper()
	output, err := Template(t, args...)
	if err != nil {
		t.Fatal(output)
	}
	scheme := runtime.NewScheme()
	types := runtime.NewSchemeBuilder(apps.AddToScheme, batch.AddToScheme, core.AddToScheme,
		networking.AddToScheme, policy.AddToScheme, certmanager.AddToScheme, monitoring.AddToScheme)
	if err := types.AddToScheme(scheme); err != nil {
		t.Fatal(err)
	}
	decoder := serializer.NewCodecFactory(scheme, serializer.EnableStrict).UniversalDeserializer()

	var release Release
	for _, manifest := range regexp.MustCompile(`(?m)^---$`).Split(output, -1)[1:] {
		object, _, err := decoder.Decode([]byte(manifest), nil, nil)
		if err != nil {
			t.Fatalf("%v, in %s", err, manifest)
		}
		if notes, ok := object.(*core.ConfigMap); ok && notes.Name == "" {
			release.Notes = notes.Data["notes"]
		} else {
			release.Objects = append(release.Objects, object.(meta.Object))
		}
	}
	return release
}

// Template returns what `helm template` prints. Helm shows the notes only with a cluster, so this
// renders a copy of the chart that also has them in a nameless ConfigMap.
func Template(t *testing.T, args ...string) (string, error) {
	t.Helper()
	const notes = `apiVersion: v1
kind: ConfigMap
data:
  notes: {{ include "enlist/templates/NOTES.txt" . | toJson }}`
	chart := t.TempDir()
	if err := os.CopyFS(chart, os.DirFS(Chart)); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(chart+"/templates/notes.yaml", []byte(notes), 0o600); err != nil {
		t.Fatal(err)
	}
	args = append([]string{"template", chart, "--name-template=enlist", "--namespace=core"}, args...)
	output, err := exec.Command("helm", args...).CombinedOutput()
	return string(output), err
}

// All returns the release's objects of this type.
func All[T meta.Object](release Release) (all []T) {
	for _, object := range release.Objects {
		if found, ok := object.(T); ok {
			all = append(all, found)
		}
	}
	return all
}

// Get returns the one with this name.
func Get[T meta.Object](t *testing.T, release Release, name string) T {
	t.Helper()
	for _, object := range All[T](release) {
		if object.GetName() == name {
			return object
		}
	}
	var none T
	t.Fatalf("the release has no %T named %s", none, name)
	return none
}

// Replica and Migration return the templates of the release's two kinds of pod.
func (r Release) Replica(t *testing.T) core.PodTemplateSpec {
	return Get[*apps.Deployment](t, r, "enlist").Spec.Template
}

func (r Release) Migration(t *testing.T) core.PodTemplateSpec {
	return Get[*batch.Job](t, r, "enlist-migrate").Spec.Template
}
