#!/usr/bin/env bash
# ./dev chart, ship and cluster: the tests of deploy/. Further arguments go to `go test`.
set -euo pipefail
# shellcheck source=scripts/common.sh
source scripts/common.sh
# shellcheck source=scripts/roots.sh
source scripts/roots.sh

HELM=helm.sh/helm/v3/cmd/helm@v3.22.1
HELM4=helm.sh/helm/v4/cmd/helm@v4.3.2
# The system of Enlist's image and packages, by its name in roots.sh.
export ENLIST_PLATFORM=${ENLIST_PLATFORM:-debian13}
[[ -v SUITES[$ENLIST_PLATFORM] ]] || die "ENLIST_PLATFORM must be one of: ${!SUITES[*]}"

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

# A system from its packages, so that the tests need no image registry.
make_base() (
  ((EUID == 0)) ||
    die "debootstrap needs root. Or pull an image of $1, and tag it as enlist-test-base:$1."
  root=$(mktemp -d)
  trap 'rm -rf --one-file-system "$root"' EXIT
  make_root "$1" "$root"
  tar -C "$root" -c . | docker import - "enlist-test-base:$1"
)

# build_image PLATFORM ARGS...
build_image() {
  docker image inspect "enlist-test-base:$1" > /dev/null 2>&1 || make_base "$1"
  docker build --force-rm --build-arg "BASE=enlist-test-base:$1" "${@:2}"
}

build_images() {
  build_image debian13 -t enlist-test-postgres tests/deploy/postgres
  build_image "$ENLIST_PLATFORM" -t enlist-test-toolchain -f deploy/Dockerfile --target toolchain .
  build_image "$ENLIST_PLATFORM" -t enlist-test-build -f deploy/Dockerfile --target build .
  build_image "$ENLIST_PLATFORM" -t enlist-test -f deploy/Dockerfile .
}

# The last release's image, and its packages in /out of enlist-test-release-build.
build_release_images() {
  local source=$RELEASE_FOLDER/source
  fetch_release || die "The upgrades need release $RELEASE."
  build_image debian13 -t enlist-test-release-build -f "$source/deploy/Dockerfile" --target build "$source"
  build_image debian13 -t "enlist.test/enlist:$RELEASE" -f "$source/deploy/Dockerfile" "$source"
}

# Builds today's image, the last release's, PostgreSQL and the load, and gives them to these nodes.
load_images() {
  local node version
  version=$(sed -n 's/^version: //p' deploy/helm/enlist/Chart.yaml)
  [[ $version != "$RELEASE" ]] || die "The upgrades need a version after $RELEASE, since it names the image."
  build_images
  build_release_images
  docker tag enlist-test "enlist.test/enlist:$version"
  docker tag enlist-test-postgres enlist.test/postgres:test
  mkdir -p build/load
  go -C tests/client/go build -o ../../../build/load/ ./load
  go -C tests/client/go build -o ../../../build/load/probe_go ./probe
  cp tests/client/probe.c tests/deploy/cluster/Dockerfile build/load/
  docker build --force-rm -t enlist.test/load:test build/load
  for node; do
    docker save enlist.test/{"enlist:$RELEASE","enlist:$version",postgres:test,load:test} |
      docker exec -i "$node" ctr -n k8s.io images import -
  done
}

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
  build_images
  build_release_images
  run_go_tests ship -parallel=4 "$@"  # They mostly wait for Docker.
}

# It drains and freezes nodes. So it takes no cluster but the one named, and only one in Docker.
test_cluster() {
  [[ -f ${1:-} ]] || die "Name a throwaway cluster's file: ./dev cluster KUBECONFIG"
  [[ ! $1 -ef ~/.kube/config ]] || die "$1 is the default kubeconfig. Give the cluster a file of its own."
  unset "${!HELM_KUBE@}" "${!KUBERNETES_@}" # They would name another server.
  KUBECONFIG=$(realpath "$1")
  export KUBECONFIG ENLIST_TEST_KUBECONFIG=$KUBECONFIG
  shift
  has kubectl || die "kubectl is not on the PATH. Use the one of the cluster's version."
  kubectl config current-context > /dev/null || die "$KUBECONFIG names no cluster."
  local names node nodes
  names=$(kubectl get nodes --output='jsonpath={.items[*].metadata.name}')
  read -ra nodes <<< "$names"
  ((${#nodes[@]} >= 3)) || die "The tests need three nodes that take pods."
  for node in "${nodes[@]}"; do
    docker exec "$node" ctr version > /dev/null || die "The node $node is not a Docker container here."
  done
  need_go_tools cluster "$HELM"
  go_tool "$HELM4" helm4 || die "$HELM4 did not build."
  need git openssl
  load_images "${nodes[@]}"
  run_go_tests cluster -parallel=3 "$@"
}

compile_go_quickly
"test_$1" "${@:2}"
