package ship

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	core "k8s.io/api/core/v1"

	"enlist/tests/deploy/helm"
	"enlist/tests/deploy/step"
)

const (
	serverName     = "enlist.core.svc"
	samplePolicies = "--set-file=initialPolicies=" + helm.Root + "deploy/sample-policies.json"
)

// cluster does with Docker what a kubelet does with the chart's pods. Everything about a container
// but its image comes from the rendered chart.
type cluster struct {
	t            *testing.T
	database     postgres
	network      string // Where clients reach the replicas.
	certificates string
	secrets      map[string]map[string][]byte
}

// newCluster has the Secrets that helm.Least names.
func newCluster(t *testing.T) *cluster {
	c := &cluster{t: t, database: newPostgres(t), network: newNetwork(t), certificates: t.TempDir()}
	step.Run(t, helm.Root+"deploy/make-certificates.sh", c.certificates, serverName)
	c.secrets = map[string]map[string][]byte{"database": {"url": []byte(c.database.url("enlist"))}, "tls": {}}
	for _, name := range []string{"tls.crt", "tls.key", "ca.crt"} {
		content, err := os.ReadFile(filepath.Join(c.certificates, name))
		step.Check(t, err)
		c.secrets["tls"][name] = content
	}
	return c
}

// migrate runs the hook to its end, and returns its log.
func (c *cluster) migrate(release helm.Release) string {
	job := c.start(release, release.Migration(c.t).Spec)
	if status := step.Run(c.t, "docker", "wait", job); status != "0" {
		c.t.Fatalf("the migration ended with %s", status)
	}
	return logOf(job)
}

func (c *cluster) start(release helm.Release, pod core.PodSpec) string {
	container := pod.Containers[0]
	user, limits := pod.SecurityContext, container.SecurityContext
	if user.SeccompProfile.Type != core.SeccompProfileTypeRuntimeDefault || container.Command != nil {
		c.t.Fatal("this test knows only Docker's seccomp profile and the image's entry point")
	}
	args := []string{
		fmt.Sprintf("--user=%d:%d", *user.RunAsUser, *user.RunAsGroup),
		fmt.Sprint("--group-add=", *user.FSGroup),
		fmt.Sprint("--read-only=", *limits.ReadOnlyRootFilesystem),
		fmt.Sprint("--security-opt=no-new-privileges:", !*limits.AllowPrivilegeEscalation),
		fmt.Sprint("--memory=", container.Resources.Limits.Memory().Value()),
	}
	if grace := pod.TerminationGracePeriodSeconds; grace != nil {
		args = append(args, fmt.Sprint("--stop-timeout=", *grace))
	}
	for _, capability := range limits.Capabilities.Drop {
		args = append(args, "--cap-drop="+string(capability))
	}
	for _, variable := range container.Env {
		value := variable.Value
		if from := variable.ValueFrom; from != nil {
			value = string(c.secrets[from.SecretKeyRef.Name][from.SecretKeyRef.Key])
		}
		args = append(args, "--env="+variable.Name+"="+value)
	}
	for _, mount := range container.VolumeMounts {
		index := slices.IndexFunc(pod.Volumes, func(v core.Volume) bool { return v.Name == mount.Name })
		folder := c.makeVolume(release, pod.Volumes[index], int(*user.FSGroup))
		args = append(args, fmt.Sprintf("--mount=type=bind,source=%s,target=%s,readonly=%t",
			folder, mount.MountPath, mount.ReadOnly))
	}
	return start(c.t, []string{c.network, c.database.network}, slices.Concat(args, []string{enlistImage}, container.Args)...)
}

func (c *cluster) makeVolume(release helm.Release, volume core.Volume, group int) string {
	var files map[string][]byte
	mode := os.FileMode(core.ConfigMapVolumeSourceDefaultMode)
	switch {
	case volume.Secret != nil:
		files, mode = c.secrets[volume.Secret.SecretName], os.FileMode(*volume.Secret.DefaultMode)
	case volume.ConfigMap != nil:
		files = helm.Get[*core.ConfigMap](c.t, release, volume.ConfigMap.Name).BinaryData
	case volume.EmptyDir == nil:
		c.t.Fatalf("this test cannot make the volume %s", volume.Name)
	}
	folder := c.t.TempDir()
	step.Check(c.t, os.Chmod(folder, 0o777))
	for name, content := range files {
		path := filepath.Join(folder, name)
		step.Check(c.t, os.WriteFile(path, content, mode))
		if os.Chown(path, 0, group) != nil { // Only root can give a file away.
			step.Check(c.t, os.Chmod(path, 0o444))
		}
	}
	return folder
}

type replica struct {
	*cluster
	name, address string
	container     core.Container
}

// newReplica returns once the readiness probe passes.
func (c *cluster) newReplica(release helm.Release) replica {
	pod := release.Replica(c.t).Spec
	name := c.start(release, pod)
	r := replica{c, name, addressOf(c.t, name, c.network), pod.Containers[0]}
	step.Await(c.t, r.ready)
	return r
}

func (r replica) ready() error { return r.probe(r.container.ReadinessProbe) }
func (r replica) alive() error { return r.probe(r.container.LivenessProbe) }

func (r replica) probe(probe *core.Probe) error {
	client := http.Client{Timeout: time.Duration(probe.TimeoutSeconds) * time.Second, Transport: &http.Transport{}}
	reply, err := client.Get("http://" + r.port(probe.HTTPGet.Port.String()) + probe.HTTPGet.Path)
	if err != nil {
		return err
	}
	defer reply.Body.Close()
	if reply.StatusCode != http.StatusOK {
		return fmt.Errorf("%s: %s", probe.HTTPGet.Path, reply.Status)
	}
	return nil
}

// port returns the address of the container's port with this name.
func (r replica) port(name string) string {
	index := slices.IndexFunc(r.container.Ports, func(p core.ContainerPort) bool { return p.Name == name })
	return fmt.Sprint(r.address, ":", r.container.Ports[index].ContainerPort)
}

// grpcurl returns a command that calls a port, with the certificate of this name or with none.
func (r replica) grpcurl(certificate, port, method, request string) []string {
	words := []string{"grpcurl", "-max-time=10", "-authority=" + serverName, "-cacert=" + r.certificates + "/ca.crt"}
	if certificate != "" {
		path := filepath.Join(r.certificates, certificate)
		words = append(words, "-cert="+path+".crt", "-key="+path+".key")
	}
	return append(words, "-d", request, r.port(port), "enlist.v1."+method)
}

func (r replica) admin(method, request string) []string {
	return r.grpcurl("admin", "admin", "PolicyAdminService/"+method, request)
}

func (r replica) askForGermany(certificate string) []string {
	return r.grpcurl(certificate, "grpc", "EmergencyListService/GetEmergencyLists", `{"network": {"mcc": "262"}}`)
}
