package ship

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"enlist/tests/deploy/helm"
	"enlist/tests/deploy/step"
)

const (
	france = `printf 'network,digits,list,service\n208,17,basic,police\n' > /tmp/fr.csv; `
	// What the programs in testdata print.
	acceptForGermany = "7e00420101" + germany
)

func TestDebInstallsInACleanContainerAndServes(t *testing.T) {
	t.Parallel()
	h := newHost(t)
	h.fetch(buildImage, "/out/enlist_*.deb")
	h.install("/from/*.deb")
	step.ExpectIn(t, h.shell("stat -c '%U %a' /etc/default/enlist"), "root 600")
	h.shell("enlist migrate --database_url=" + h.database.url("enlist"))
	h.shell("echo ENLIST_DATABASE_URL=" + h.database.url("enlist") + " >> /etc/default/enlist")
	h.shell("echo ENLIST_INITIAL_POLICIES=/usr/share/enlist/sample-policies.json >> /etc/default/enlist")
	h.startUnit()
	step.AwaitOutput(t, "", h.command("test -s /var/lib/enlist/snapshot")...)
	step.ExpectIn(t, h.shell("stat -c '%G %a' /run/enlist/admin.sock"), "enlist 770")
	step.ExpectIn(t, h.shell(france+"enlist apply /tmp/fr.csv --yes; enlist query 208-01"), "3403020171")

	h.install("systemd")
	if complaints := h.shell("systemd-analyze verify enlist.service 2>&1"); complaints != "" {
		t.Error(complaints)
	}
	// It fails above an exposure of 2.0, out of 10.
	t.Log(h.shell("systemd-analyze security --offline=true --threshold=20 enlist.service > /tmp/report; tail -1 /tmp/report"))

	h.shell("dpkg --install /from/*.deb")
	step.ExpectIn(t, h.shell("cat /etc/default/enlist"), h.database.address)
	h.shell("dpkg --purge enlist; test ! -e /etc/default/enlist; test ! -e /var/lib/enlist")
}

// The steps are those of CHANGELOG.md.
func TestDebOfTheLastReleaseUpgrades(t *testing.T) {
	t.Parallel()
	if platform != "debian13" {
		t.Skip("skipped: the last release's packages are for Debian 13")
	}
	h := newHost(t)
	h.fetch(releaseBuildImage, "/out/enlist_*.deb")
	h.install("/from/*.deb")
	url := strings.TrimSuffix(h.database.url("enlist"), "?sslmode=disable")
	h.shell(`cp /usr/share/enlist/sample-policies.json /etc/policies.json
		printf 'ENLIST_%s\n' DATABASE_URL=` + url + ` INITIAL_POLICIES=/etc/policies.json STRICT_LEVEL=2 \
			HANDSET_MEMORY=48h >> /etc/default/enlist`)
	const migrate = "env $(grep ^ENLIST_DATABASE_URL /etc/default/enlist) enlist migrate"
	h.shell(migrate)
	h.startUnit()
	h.shell(france + "enlist apply /tmp/fr.csv --yes; cp /usr/bin/enlist /tmp/old")

	step.Run(t, "docker", "exec", h.database.container, "pg_dump", "--username=enlist", "--format=custom", "--file=/tmp/dump")
	h.fetch(buildImage, "/out/enlist_*.deb")
	h.install("/from/$(ls /from | sort -V | tail -1)")
	h.shell("sed -i '/STRICT_LEVEL\\|HANDSET_MEMORY/d' /etc/default/enlist")
	h.shell("enlist check /etc/policies.json /tmp/fr.csv")
	h.expectFailure(migrate+" --existing", "SSL was required")
	h.shell("sed -i '/^ENLIST_DATABASE_URL/s/$/?sslmode=disable/' /etc/default/enlist")
	h.shell(migrate + " --existing")

	step.ExpectIn(t, h.shell("enlist query 208-01"), "3403020171") // The old replica still runs.
	h.expectFailure(`printf 'network,digits,list,service\n222,113,basic,police\n' | /tmp/old apply - --yes`, "upgrade enlist")
	h.stopUnit()
	h.startUnit()
	step.AwaitOutput(t, "evision 2", h.command("enlist history --limit=1")...)
	step.ExpectIn(t, h.shell("enlist query 208-01"), "3403020171")
	h.shell("echo 208,15,basic,ambulance >> /tmp/fr.csv; enlist apply /tmp/fr.csv --yes; enlist undo 3 --yes")
	step.ExpectIn(t, h.shell("enlist history --limit=1"), "unix:root")
}

func TestACProgramBuildsAgainstTheLibrarysPackagesInACleanContainer(t *testing.T) {
	t.Parallel()
	h := newHost(t)
	h.fetch(buildImage, "/out/libenlist*.deb /src/client/example/*")
	step.Run(t, "cp", "testdata/amf.c", h.folder+"/accept.c")
	root, err := filepath.Abs(helm.Root)
	step.Check(t, err)
	network, url := h.database.network, "--database_url="+h.database.url("enlist")
	step.Run(t, "docker", "run", "--rm", "--network="+network, enlistImage, "migrate", url)
	server := start(t, []string{network}, "--volume="+root+"/deploy/sample-policies.json:/policies.json:ro",
		enlistImage, "serve", url, "--listen=0.0.0.0:50051", "--allow_plaintext", "--initial_policies=/policies.json")

	h.install("/from/*.deb gcc libc6-dev pkgconf cmake make")
	step.ExpectIn(t, h.shell("/sbin/ldconfig -p"), "libenlist.so.0")
	h.shell("cc /from/accept.c -o /tmp/accept $(pkg-config --cflags --libs enlist)")
	h.shell("cmake -S /from -B /tmp/with-cmake; cmake --build /tmp/with-cmake")

	h.shell("dpkg --purge libenlist-dev") // A program needs only the library to run.
	address := addressOf(t, server, network) + ":50051"
	step.AwaitOutput(t, germany, h.command("/tmp/with-cmake/lookup "+address+" 3gpp 262-01")...)
	step.ExpectIn(t, h.shell("/tmp/accept servers="+address), acceptForGermany)
}

// The clone holds what is committed, and not the working tree.
func TestServerAndBothClientsFromACloneWorkWithoutTheClone(t *testing.T) {
	t.Parallel()
	if platform != "debian13" {
		t.Skip("skipped: it builds on this machine, whatever the platform")
	}
	root, err := filepath.Abs(helm.Root)
	step.Check(t, err)
	clone, prefix := t.TempDir(), t.TempDir()
	step.Run(t, "git", "clone", "file://"+root, clone)
	step.Run(t, "cp", "testdata/amf.c", "testdata/amf.go", prefix)
	step.Run(t, "env", "-C", clone, "CCACHE_BASEDIR="+clone, "PREFIX="+prefix, "bash", "-ec", `
		./dev build
		cmake --install build --component server --prefix "$PREFIX"
		cmake -B build/client-alone -DENLIST_SERVER=OFF
		cmake --build build/client-alone
		cmake --install build/client-alone --prefix "$PREFIX"
		cd "$PREFIX"
		cc amf.c -o amf_c $(PKG_CONFIG_PATH=lib/pkgconfig pkg-config --cflags --libs enlist) -Wl,-rpath,"$PREFIX/lib"
		rm amf.c
		go mod init amf
		go mod edit -replace enlist.example/enlist="$OLDPWD/client/go" -require enlist.example/enlist@v0.0.0
		go mod tidy
		go build -o amf_go`)
	step.Check(t, os.RemoveAll(clone))

	enlist, url := prefix+"/bin/enlist", "--database_url="+newPostgres(t).url("enlist")
	amf, admin := "unix:"+prefix+"/amf", "unix:"+prefix+"/admin"
	step.Run(t, enlist, "migrate", url)
	server := exec.Command(enlist, "serve", url, "--listen="+amf, "--admin_listen="+admin, "--http_listen=127.0.0.1:0")
	server.Stderr = t.Output()
	step.Check(t, server.Start())
	defer server.Wait()
	defer server.Process.Signal(os.Interrupt)
	step.AwaitOutput(t, "", enlist, "apply", prefix+"/share/enlist/sample-policies.json", "--yes", "--admin="+admin)
	for _, program := range []string{"/amf_c", "/amf_go"} {
		step.ExpectIn(t, step.Run(t, prefix+program, "servers="+amf), acceptForGermany)
	}
}
