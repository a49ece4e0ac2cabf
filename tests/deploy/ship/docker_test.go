// Package ship tests the images that scripts/deploy.sh builds, and what else needs Docker.
package ship

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"os/exec"
	"strings"
	"testing"
	"time"
)

const (
	baseImage     = "enlist-test-base:trixie"
	buildImage    = "enlist-test-build"
	enlistImage   = "enlist-test"
	postgresImage = "enlist-test-postgres"

	// The sample policies' Emergency number list for 262: 110 for police, 112 for ambulance and fire.
	germany = "3408030111f0030611f2"
)

func try(words ...string) (string, error) {
	var problems bytes.Buffer
	command := exec.Command(words[0], words[1:]...)
	command.Stderr = &problems
	output, err := command.Output()
	if err != nil {
		err = fmt.Errorf("%s: %w\n%s%s", strings.Join(words, " "), err, output, &problems)
	}
	return strings.TrimSpace(string(output)), err
}

func run(t *testing.T, words ...string) string {
	t.Helper()
	output, err := try(words...)
	check(t, err)
	return output
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func expectIn(t *testing.T, text, want string) {
	t.Helper()
	if !strings.Contains(text, want) {
		t.Fatalf("%q is not in:\n%s", want, text)
	}
}

// await waits until the condition returns no error.
func await(t *testing.T, condition func() error) {
	t.Helper()
	deadline := time.Now().Add(time.Minute)
	for err := condition(); err != nil; err = condition() {
		if time.Now().After(deadline) {
			t.Fatal("after a minute: ", err)
		}
		time.Sleep(100 * time.Millisecond)
	}
}

// awaitOutput waits until the command passes and prints this text.
func awaitOutput(t *testing.T, want string, words ...string) {
	t.Helper()
	await(t, func() error {
		output, err := try(words...)
		if err == nil && !strings.Contains(output, want) {
			err = fmt.Errorf("%q is not in:\n%s", want, output)
		}
		return err
	})
}

func uniqueName() string { return "enlist-test-" + strings.ToLower(rand.Text()[:8]) }

// newNetwork makes a network that only its containers and this machine can reach.
func newNetwork(t *testing.T) string {
	name := uniqueName()
	run(t, "docker", "network", "create", "--internal", name)
	t.Cleanup(func() { run(t, "docker", "network", "rm", name) })
	return name
}

// start runs a container on these networks until the test ends.
func start(t *testing.T, networks []string, args ...string) string {
	t.Helper()
	name := uniqueName()
	run(t, append([]string{"docker", "create", "--name", name, "--network", networks[0]}, args...)...)
	t.Cleanup(func() {
		if t.Failed() {
			t.Logf("log of %s:\n%s", name, logOf(name))
		}
		run(t, "docker", "rm", "--force", "--volumes", name)
	})
	for _, network := range networks[1:] {
		run(t, "docker", "network", "connect", network, name)
	}
	run(t, "docker", "start", name)
	return name
}

func logOf(container string) string {
	log, _ := exec.Command("docker", "logs", container).CombinedOutput()
	return string(log)
}

func inspect(t *testing.T, name, field string) string {
	return run(t, "docker", "inspect", "--format={{"+field+"}}", name)
}

func addressOf(t *testing.T, container, network string) string {
	return inspect(t, container, fmt.Sprintf("(index .NetworkSettings.Networks %q).IPAddress", network))
}

// postgres is an empty database on a network of its own.
type postgres struct{ container, network, address string }

func newPostgres(t *testing.T) postgres {
	network := newNetwork(t)
	container := start(t, []string{network}, "--env=POSTGRES_USER=enlist", "--env=POSTGRES_PASSWORD=secret", postgresImage)
	awaitOutput(t, "accepting", "docker", "exec", container, "pg_isready", "--host=127.0.0.1")
	return postgres{container, network, addressOf(t, container, network)}
}

func (p postgres) url(database string) string {
	return "postgresql://enlist:secret@" + p.address + "/" + database
}
