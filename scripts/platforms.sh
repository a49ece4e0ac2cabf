#!/usr/bin/env bash
# ./dev platforms [NAME [COMMAND...]]: the tests on each system, or on one, or a command of ./dev there.
set -euo pipefail
# shellcheck source=scripts/common.sh
source scripts/common.sh
# shellcheck source=scripts/roots.sh
source scripts/roots.sh

export CI=true # Warnings are errors.

# dev_on NAME COMMAND...
dev_on() {
  local name=$1
  shift
  say "$name"
  # The server does not build there.
  if [[ $name == debian11 ]]; then exec scripts/client_alone.sh; fi
  if has ccache; then in_root "$name" bash -ec 'source scripts/common.sh; need ccache'; fi
  in_root "$name" ./dev "${@:-test}"
  in_root "$name" dpkg-query -W g++ libgrpc++-dev libprotobuf-dev libpqxx-dev
}

if (($# > 0)); then
  [[ -v SUITES[$1] ]] || die "Name one of these systems: ${!SUITES[*]}"
  dev_on "$@"
  exit
fi
failed=()
for name in debian11 debian12 debian13 newest; do scripts/platforms.sh "$name" || failed+=("$name"); done
((${#failed[@]} == 0)) || die "Failed on ${failed[*]}"
say "Passed on every system"
