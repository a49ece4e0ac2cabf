#!/usr/bin/env bash
# client_alone.sh [CTEST_ARGS]: builds and installs libenlist alone on Debian 11, which has gRPC 1.30.
# Then it tests that build against this machine's server and PostgreSQL.
set -euo pipefail
# shellcheck source=scripts/common.sh
source scripts/common.sh
# shellcheck source=scripts/roots.sh
source scripts/roots.sh

SYSTEM=debian11
CLIENT_PACKAGES=(
  g++ cmake ninja-build pkg-config protobuf-compiler libabsl-dev libgrpc++-dev libprotobuf-dev libssl-dev
)

# build_inside ROOT BUILD runs in the system. Its arguments are the paths of / and build/ from outside.
build_inside() {
  local root=$1 prefix=$2/outside/prefix program
  need "${CLIENT_PACKAGES[@]}"
  CI=true configure build/client -DENLIST_SERVER=OFF
  cmake --build build/client
  rm -rf build/outside
  mkdir build/outside
  tests/client/build_example.sh "$PWD/build/client" build/outside

  # These bring the system's loader and libraries along, so that they run outside it too.
  local triplet flags
  triplet=$(cc -print-multiarch)
  read -ra flags <<< "$(PKG_CONFIG_PATH=build/outside/prefix/lib/pkgconfig pkg-config --cflags --libs enlist)"
  for program in host probe unload; do
    cc -Wall -Wextra -Werror -DENLIST_LIBRARY='"libenlist.so.0"' "tests/client/$program.c" \
      -o "build/outside/$program" -Wl,--as-needed "${flags[@]}" -ldl \
      -Wl,--dynamic-linker="$root$(realpath "/lib/$triplet"/ld-*.*.so)" \
      -Wl,--disable-new-dtags,-rpath,"$prefix/lib:$root/usr/lib/$triplet:$root/lib/$triplet"
  done
}

if [[ ${1:-} == --inside ]]; then
  build_inside "${@:2}"
  exit
fi

root=$(realpath -m "build/roots/$SYSTEM")
in_root "$SYSTEM" scripts/client_alone.sh --inside "$root" "$PWD/build/$SYSTEM"
export ENLIST_C_PROGRAMS=$PWD/build/$SYSTEM/outside
grep -F "=> $root/" <<< "$(LD_TRACE_LOADED_OBJECTS=1 "$ENLIST_C_PROGRAMS/host")" | grep -F libgrpc.so ||
  die "The programs do not load the gRPC of $SYSTEM."
# The other tests load libenlist into their own process, which has this machine's gRPC.
scripts/test.sh test -L client -R 'PlainHost|BothClients|Chaos|/C$' "$@"
