package ship

import (
	"testing"

	"enlist/tests/deploy/step"
)

// A host is a clean Debian system that reaches its packages and a database.
type host struct {
	*testing.T
	name, folder string // It sees the folder as /from.
	database     postgres
}

func newHost(t *testing.T) host {
	h := host{T: t, folder: t.TempDir(), database: newPostgres(t)}
	h.name = start(t, []string{"bridge", h.database.network}, "--init", "--volume="+h.folder+":/from:ro",
		"--env=DEBIAN_FRONTEND=noninteractive", baseImage, "sleep", "infinity")
	h.shell("apt-get update")
	return h
}

// fetch copies these files of an image to /from.
func (h host) fetch(image, files string) {
	step.Run(h.T, "docker", "run", "--rm", "--network=none", "--volume="+h.folder+":/to", image, "sh", "-c", "cp "+files+" /to")
}

func (h host) command(script string) []string {
	return []string{"docker", "exec", h.name, "sh", "-ec", script}
}

func (h host) shell(script string) string {
	h.Helper()
	return step.Run(h.T, h.command(script)...)
}

func (h host) expectFailure(script, why string) {
	h.Helper()
	output, err := step.Try(h.command(script)...)
	if err == nil {
		h.Fatalf("%s has passed: %s", script, output)
	}
	step.ExpectIn(h.T, err.Error(), why)
}

func (h host) install(packages string) {
	h.Helper()
	h.shell("apt-get install -y --no-install-recommends " + packages)
}

// A container has no running systemd, so this starts the unit's command as the unit describes it.
func (h host) startUnit() {
	h.Helper()
	h.shell(`setting() { sed -n "s/^$1=//p" /usr/lib/systemd/system/enlist.service; }
		install -d -o $(setting User) /var/lib/$(setting StateDirectory) /run/enlist
		umask $(setting UMask)
		env $(setting Environment) $(grep '^[A-Z]' $(setting EnvironmentFile)) \
			setpriv --reuid=$(setting User) --regid=$(setting User) --init-groups --no-new-privs \
			--bounding-set=-all $(setting ExecStart) > /proc/1/fd/1 2>&1 &
		echo $! > /tmp/pid`)
	step.AwaitOutput(h.T, germany, h.command("enlist query 262-01")...)
}

func (h host) stopUnit() {
	h.Helper()
	h.shell("kill $(cat /tmp/pid)")
	step.AwaitOutput(h.T, "", h.command("test ! -e /proc/$(cat /tmp/pid)")...)
}
