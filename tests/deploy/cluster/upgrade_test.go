package cluster

import (
	"strings"

	"enlist/tests/deploy/helm"
	"enlist/tests/deploy/step"
)

const removedValues = " --set strict=null,strictLevel=null,handsetMemory=null"

// installLastRelease uses a URL as that release took it, with no sslmode.
func (s *site) installLastRelease(flags string) {
	s.checkOut(lastRelease)
	s.setDatabaseUrl("")
	s.install(samples + " --set strictLevel=1 " + flags)
	step.ExpectIn(s.T, s.kubectl("exec", "deployment/enlist", "--", "enlist", "--version"), "enlist 0.3.0")
}

func (s *site) setDatabaseUrl(options string) {
	s.kubectl("patch", "secret", "enlist-database",
		`--patch={"stringData": {"url": "postgresql://enlist:secret@postgres/enlist`+options+`"}}`)
}

// upgradeFromLastRelease takes the steps of CHANGELOG.md. Without any one of them, the upgrade stops,
// says why, and leaves the replicas alone.
func (s *site) upgradeFromLastRelease() {
	old := s.replicas()
	s.checkOut(helm.Root)
	s.inPostgres(strings.Split(s.page("Backup and restore"), "\n")[0])
	upgrade, noCertificates := s.page("Upgrade"), " --set tls.requireAmfCert=false"
	step.ExpectIn(s.T, s.expectFailure(upgrade+noCertificates), "Remove these values: strictLevel")
	step.ExpectIn(s.T, s.expectFailure(upgrade+removedValues), "the running replicas need none")
	step.ExpectIn(s.T, s.expectFailure(strings.Replace(upgrade, "reset-then-", "", 1)+removedValues), "--reset-then-reuse-values")
	upgrade += removedValues + noCertificates
	s.expectFailure(upgrade)
	step.ExpectIn(s.T, s.shell(s.page("When it fails")), "SSL was required")
	if generation := s.kubectl("get", "deployment/enlist", "--output=jsonpath={.metadata.generation}"); generation != "1" {
		s.Fatal("a failed upgrade has changed the Deployment")
	}
	s.setDatabaseUrl("?sslmode=disable")
	s.shell(upgrade)
	s.awaitRollout(old)
	s.expectGermany()
}

// inPostgres runs commands of the page where PostgreSQL's programs are.
func (s *site) inPostgres(commands string) {
	s.Helper()
	const url = "postgresql://enlist:secret@127.0.0.1/enlist"
	s.kubectl("exec", "postgres", "--", "env", "--chdir=/tmp", "URL="+url, "NEW_URL="+url, "sh", "-ec", commands)
}
