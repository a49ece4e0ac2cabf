package ship

import (
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"enlist/tests/deploy/helm"
	"enlist/tests/deploy/step"
)

func inImage(t *testing.T, image, script string) string {
	return step.Run(t, "docker", "run", "--rm", "--network=none", "--user=0", "--entrypoint=sh", image, "-c", script)
}

func TestImageHasANumericUserAndItsVersionAsALabel(t *testing.T) {
	t.Parallel()
	step.ExpectIn(t, inspect(t, enlistImage, ".Config.User"), "65532:65532")
	label := inspect(t, enlistImage, `index .Config.Labels "org.opencontainers.image.version"`)
	if version := inImage(t, enlistImage, "enlist --version"); version != "enlist "+label {
		t.Errorf("the label says %q, and the program %q", label, version)
	}
}

func TestImageAddsNoToolsAndNothingOfTheBuildMachine(t *testing.T) {
	t.Parallel()
	const settings = "find /etc/apt /var/lib/apt/lists /root -type f ! -name newest.pref | sort | xargs md5sum; env | grep -i proxy; true"
	if got, want := inImage(t, enlistImage, settings), inImage(t, baseImage, settings); got != want {
		t.Errorf("the image has\n%s\nand its base\n%s", got, want)
	}
	const packages = `dpkg-query -W -f '${Package}\n'`
	inBase := "\n" + inImage(t, baseImage, packages) + "\n"
	for name := range strings.FieldsSeq(inImage(t, enlistImage, packages)) {
		isLibrary := strings.HasPrefix(name, "lib") && !strings.HasSuffix(name, "-dev")
		if !isLibrary && !strings.Contains(inBase, "\n"+name+"\n") {
			t.Errorf("the image adds %s", name)
		}
	}

	megabytes := func(image string) float64 {
		size, err := strconv.ParseFloat(inspect(t, image, ".Size"), 64)
		step.Check(t, err)
		return size / 1e6
	}
	total, base := megabytes(enlistImage), megabytes(baseImage)
	t.Logf("the image has %.1f MB: %.1f of the base, and %.1f added", total, base, total-base)
	if total-base > 60 {
		t.Error("that is too much for a program and its libraries")
	}
}

func TestComposeServesTheSamplePolicies(t *testing.T) {
	t.Parallel()
	tool := []string{"docker", "compose"}
	if _, err := step.Try("docker", "compose", "version"); err != nil {
		tool = []string{"docker-compose"}
	}
	if _, err := exec.LookPath(tool[0]); err != nil {
		t.Skip("skipped: Docker Compose is not installed")
	}
	project := uniqueName()
	compose := func(args ...string) []string {
		// With an empty port, Docker picks a free one.
		words := []string{"env", "ENLIST_IMAGE=" + enlistImage, "POSTGRES_IMAGE=" + postgresImage,
			"AMF_PORT=", "ADMIN_PORT=", "HTTP_PORT="}
		words = append(append(words, tool...), "-p", project, "-f", helm.Root+"deploy/compose.yaml")
		return append(words, args...)
	}
	t.Cleanup(func() { step.Run(t, compose("down", "--volumes")...) })
	step.Run(t, compose("up", "--detach", "--no-build")...)

	step.AwaitOutput(t, germany, compose("exec", "-T", "enlist", "enlist", "query", "262-01")...)
	admin := step.Run(t, compose("port", "enlist", "50052")...)
	step.ExpectIn(t, admin, "127.0.0.1:")
	step.ExpectIn(t, step.Run(t, "grpcurl", "-plaintext", "-d", addNumber, admin, "enlist.v1.PolicyAdminService/AddNumber"),
		`"revision": "2"`)
}
