#!/usr/bin/env bash
# ./dev fuzz [SECONDS]: runs the libFuzzer targets side by side, under ASan and UBSan.
set -euo pipefail
# shellcheck source=scripts/common.sh
source scripts/common.sh

need "${BUILD_PACKAGES[@]}" clang-19 libclang-rt-19-dev
CC=clang-19 CXX=clang++-19 configure build/fuzz -DENLIST_FUZZERS=ON \
  -DENLIST_SANITIZE=fuzzer-no-link,address,undefined
cmake --build build/fuzz --target fuzzers

declare -A processes
for fuzzer in build/fuzz/bin/*_fuzzer; do
  mkdir -p "$fuzzer.corpus"
  "$fuzzer" -max_total_time="${1:-10}" -dict=tests/fuzz/words.dict -artifact_prefix="$fuzzer." \
    "$fuzzer.corpus" > "$fuzzer.log" 2>&1 &
  processes[$fuzzer]=$!
done

status=0
for fuzzer in "${!processes[@]}"; do
  if wait "${processes[$fuzzer]}"; then
    say "${fuzzer##*/}: $(tail -1 "$fuzzer.log")"
  else
    tail -40 "$fuzzer.log"
    say "${fuzzer##*/} found a fault."
    status=1
  fi
done
exit "$status"
