// Package ship tests the images that scripts/deploy.sh builds, and what else needs Docker.
package ship

import (
	"crypto/rand"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"

	"enlist/tests/deploy/step"
)

const (
	releaseBuildImage = "enlist-test-release-build"
	buildImage        = "enlist-test-build"
	enlistImage       = "enlist-test"
	postgresImage     = "enlist-test-postgres"

	// The sample policies' Emergency number list for 262: 110 for police, 112 for ambulance and fire.
	germany = "3408030111f0030611f2"
)

var (
	platform  = os.Getenv("ENLIST_PLATFORM")
	baseImage = "enlist-test-base:" + platform
)

func uniqueName() string { return "enlist-test-" + strings.ToLower(rand.Text()[:8]) }

// newNetwork makes a network that only its containers and this machine can reach.
func newNetwork(t *testing.T) string {
	name := uniqueName()
	step.Run(t, "docker", "network", "create", "--internal", name)
	t.Cleanup(func() { step.Run(t, "docker", "network", "rm", name) })
	return name
}

// start runs a container on these networks until the test ends.
func start(t *testing.T, networks []string, args ...string) string {
	t.Helper()
	name := uniqueName()
	step.Run(t, append([]string{"docker", "create", "--name", name, "--network", networks[0]}, args...)...)
	t.Cleanup(func() {
		if t.Failed() {
			t.Logf("log of %s:\n%s", name, logOf(name))
		}
		step.Run(t, "docker", "rm", "--force", "--volumes", name)
	})
	for _, network := range networks[1:] {
		step.Run(t, "docker", "network", "connect", network, name)
	}
	step.Run(t, "docker", "start", name)
	return name
}

func logOf(container string) string {
	log, _ := exec.Command("docker", "logs", container).CombinedOutput()
	return string(log)
}

func inspect(t *testing.T, name, field string) string {
	return step.Run(t, "docker", "inspect", "--format={{"+field+"}}", name)
}

func addressOf(t *testing.T, container, network string) string {
	return inspect(t, container, fmt.Sprintf("(index .NetworkSettings.Networks %q).IPAddress", network))
}

// postgres is an empty database on a network of its own.
type postgres struct{ container, network, address string }

func newPostgres(t *testing.T) postgres {
	network := newNetwork(t)
	container := start(t, []string{network}, "--env=POSTGRES_USER=enlist", "--env=POSTGRES_PASSWORD=secret", postgresImage)
	step.AwaitOutput(t, "accepting", "docker", "exec", container, "pg_isready", "--host=127.0.0.1")
	return postgres{container, network, addressOf(t, container, network)}
}

func (p postgres) url(database string) string {
	return "postgresql://enlist:secret@" + p.address + "/" + database + "?sslmode=disable"
}
