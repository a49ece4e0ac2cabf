# shellcheck shell=bash disable=SC2034  # Its variables are for the scripts that source it.
# What ./dev and the scripts beside this one share. They all run from the project's root.

BUILD_PACKAGES=(
  g++ cmake ninja-build pkg-config protobuf-compiler protobuf-compiler-grpc
  golang-github-gogo-googleapis-dev libabsl-dev libgrpc++-dev libpqxx-dev
  libprotobuf-dev libspdlog-dev libssl-dev nlohmann-json3-dev prometheus-cpp-dev
  libre2-dev libyaml-cpp-dev libmicrohttpd-dev zlib1g-dev libcli11-dev
)
# For ./dev deb and the Dockerfile.
DEB_PACKAGES=(dpkg-dev file)
UNIT_PACKAGES=(libgmock-dev libgtest-dev librapidcheck-dev mold)
TEST_PACKAGES=(
  "${UNIT_PACKAGES[@]}" curl git hostapd jq openssl pgbouncer postgresql tshark prometheus
  bsdextrautils iproute2 libreoffice-calc xxd
)
# The last release. Its programs must work with today's.
RELEASE=0.3.0 RELEASE_COMMIT=7600294
RELEASE_FOLDER=build/released/$RELEASE
GRPCURL=github.com/fullstorydev/grpcurl/cmd/grpcurl@v1.9.3

export PATH="$PWD/build/tools:$PATH:/usr/sbin:/usr/local/go/bin"
# A compiler needs up to a gigabyte for gRPC's headers, so no more of them than there are cores.
export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}

say() { printf '==> %s\n' "$*" >&2; }
die() { say "$*"; exit 1; }
has() { command -v "$1" > /dev/null; }

# The files that match these patterns, committed or not.
sources() { git ls-files --cached --others --exclude-standard "$@"; }

# Runs apt-get as root, and waits up to 20 minutes for another to end. Its own DPkg::Lock::Timeout
# covers only one of its three locks.
apt_get() {
  local as_root=() output try
  ((EUID == 0)) || as_root=(sudo)
  for try in {1..600}; do
    # Runlevel 1 keeps the packages' own servers from starting: every one used here is private.
    output=$("${as_root[@]}" env LC_ALL=C DEBIAN_FRONTEND=noninteractive RUNLEVEL=1 \
      apt-get "$@" < /dev/null 2>&1) && return
    [[ $output == *"Could not get lock"* ]] || break
    ((try > 1)) || say "Waiting for another apt to end"
    sleep 2
  done
  echo "$output" >&2
  return 1
}

# Installs the Debian packages that are missing. Elsewhere, it names them.
need() {
  if ! has dpkg-query; then
    say "This is not Debian. Install what these packages hold, if a step fails: $*"
    return
  fi
  local package installed missing=()
  installed=$'\n'$(dpkg-query -W -f '${Package} ${db:Status-Status}\n' "$@" 2> /dev/null || true)
  for package in "$@"; do
    [[ $installed == *$'\n'"$package installed"* ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  say "Installing ${missing[*]}"
  ((EUID == 0)) || has sudo || die "That needs root or sudo."
  apt_get update -qq || say "Some package lists could not be updated."
  apt_get install -y -qq --no-install-recommends "${missing[@]}"
}

# go_tool MODULE@VERSION [NAME] builds a pinned Go program into build/tools. Fails if there is no Go.
go_tool() {
  local program=${1%@*}
  program=${program##*/}
  local name=${2:-$program}
  [[ -x build/tools/$name && $(cat "build/tools/.$name" 2> /dev/null) == "$1" ]] && return
  has go || return 1
  say "Building $program ${1#*@}"
  GOBIN=$PWD/build/tools/new go install "$1" || return 1
  mv "build/tools/new/$program" "build/tools/$name"
  echo "$1" > "build/tools/.$name"
}

# As go_tool, for a check that is skipped without Go. In CI, a tool that does not build is an error.
optional_go_tool() {
  go_tool "$1" && return
  if has go && [[ -n ${CI:-} ]]; then die "$1 did not build."; fi
  say "Going on without $1, which needs a recent Go."
}

# Puts the last release's source in $RELEASE_FOLDER/source. Fails if the history is not there.
fetch_release() {
  [[ -d $RELEASE_FOLDER/source ]] && return
  if ! git cat-file -e "$RELEASE_COMMIT^{commit}" 2> /dev/null; then
    [[ -z ${CI:-} ]] || die "CI needs the commit $RELEASE_COMMIT. Run: git fetch --unshallow"
    say "Going on without release $RELEASE, which needs the project's git history."
    return 1
  fi
  mkdir -p "$RELEASE_FOLDER/unpacking"
  git archive "$RELEASE_COMMIT" | tar -xC "$RELEASE_FOLDER/unpacking"
  mv "$RELEASE_FOLDER"/{unpacking,source}
}

# Once, and unoptimised, to compile sooner.
build_release() {
  [[ $(pkg-config --modversion grpc++) == 1.51.* ]] || return 0  # It builds on no other.
  fetch_release || return 0
  [[ -x $RELEASE_FOLDER/bin/enlist && -e $RELEASE_FOLDER/client/libenlist.so ]] && return
  say "Building release $RELEASE"
  need libphonenumber-dev
  cmake -S "$RELEASE_FOLDER/source" -B "$RELEASE_FOLDER" -G Ninja --log-level=WARNING -DCMAKE_BUILD_TYPE=None
  cmake --build "$RELEASE_FOLDER" --target enlist libenlist
}

# Go compiles its tools and the tests' programs in two thirds of the time without its optimiser, and
# with one setting for all of them each package is compiled once.
compile_go_quickly() {
  export CGO_ENABLED=0 GOFLAGS="${GOFLAGS:-} '-gcflags=all=-N -l -dwarf=false' -ldflags=-s"
}

# configure DIRECTORY OPTIONS... runs CMake, unless it has last run there with the same options.
configure() {
  local directory=$1 options=(-DENLIST_WERROR="${CI:-OFF}")
  shift
  options+=("$@")
  if has ccache; then options+=(-DCMAKE_CXX_COMPILER_LAUNCHER=ccache); fi
  [[ $(cat "$directory/options" 2> /dev/null) == "${options[*]}" ]] && return
  cmake -S . -B "$directory" -G Ninja --log-level=WARNING "${options[@]}"
  echo "${options[*]}" > "$directory/options"
}
