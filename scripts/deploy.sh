#!/usr/bin/env bash
# ./dev chart and ./dev ship: the tests of deploy/. Further arguments go to `go test`.
set -euo pipefail
# shellcheck source=scripts/common.sh
source scripts/common.sh

HELM=helm.sh/helm/v3/cmd/helm@v3.22.1
BASE=enlist-test-base:trixie

skip_all() {
  echo "skipped: $2"
  echo "0 passed, 0 failed, $(cat "tests/deploy/$1"/*_test.go | grep -c '^func Test') skipped"
  exit 0
}

need_go_tools() {
  local suite=$1 tool
  shift
  has go || skip_all "$suite" "Go is not installed"
  for tool; do go_tool "$tool" || die "$tool did not build."; done
}

# Runs one folder's tests, and ends with the counts.
run_go_tests() {
  local suite=$1 log=build/$1.log status=0 kind counts=()
  shift
  go -C tests/deploy test -count=1 -timeout=40m -v "./$suite" "$@" | tee "$log" || status=$?
  for kind in PASS FAIL SKIP; do counts+=("$(grep -c "^--- $kind" "$log" || true)"); done
  echo "${counts[0]} passed, ${counts[1]} failed, ${counts[2]} skipped"
  return "$status"
}

# Debian 13 from its packages, so that the tests need no image registry.
make_base() (
  ((EUID == 0)) ||
    die "debootstrap needs root. Or: docker pull debian:13-slim && docker tag debian:13-slim $BASE"
  need debootstrap debian-archive-keyring
  root=$(mktemp -d)
  trap 'rm -rf --one-file-system "$root"' EXIT
  chmod 755 "$root"
  say "Making $BASE"
  debootstrap --variant=minbase trixie "$root" > /dev/null
  # debootstrap leaves its downloads, and copies of this machine's name and resolver.
  rm -rf "$root"/var/cache/apt/* "$root"/var/lib/apt/lists/* "$root"/etc/{hostname,resolv.conf}
  tar -C "$root" -c . | docker import - "$BASE"
)

build_image() { docker build --force-rm --build-arg "BASE=$BASE" "$@"; }

test_chart() {
  need_go_tools chart "$HELM"
  local unformatted
  unformatted=$(gofmt -l tests/deploy)
  [[ -z $unformatted ]] || die "These files need gofmt: $unformatted"
  go -C tests/deploy vet ./...
  run_go_tests chart "$@"
}

test_ship() {
  docker info > /dev/null 2>&1 || skip_all ship "Docker is not installed, or does not answer"
  need_go_tools ship "$HELM" "$GRPCURL"
  need "${BUILD_PACKAGES[@]}" git openssl
  docker image inspect "$BASE" > /dev/null 2>&1 || make_base
  build_image -t enlist-test-postgres tests/deploy/postgres
  build_image -t enlist-test-toolchain -f deploy/Dockerfile --target toolchain .
  build_image -t enlist-test-build -f deploy/Dockerfile --target build .
  build_image -t enlist-test -f deploy/Dockerfile .
  run_go_tests ship -parallel=4 "$@"  # They mostly wait for Docker.
}

"test_$1" "${@:2}"
