#!/usr/bin/env bash
# ./dev fuzz [SECONDS]: runs each libFuzzer target under ASan and UBSan.
set -euo pipefail
# shellcheck source=scripts/common.sh
source scripts/common.sh

need "${BUILD_PACKAGES[@]}" clang-19 libclang-rt-19-dev
CC=clang-19 CXX=clang++-19 configure build/fuzz -DENLIST_FUZZERS=ON \
  -DENLIST_SANITIZE=fuzzer-no-link,address,undefined
cmake --build build/fuzz --target fuzzers

for fuzzer in build/fuzz/bin/*_fuzzer; do
  mkdir -p "$fuzzer.corpus"
  if "$fuzzer" -max_total_time="${1:-5}" -dict=tests/fuzz/words.dict -artifact_prefix="$fuzzer." \
    "$fuzzer.corpus" > "$fuzzer.log" 2>&1; then
    say "${fuzzer##*/}: $(tail -1 "$fuzzer.log")"
  else
    tail -40 "$fuzzer.log"
    die "${fuzzer##*/} found a fault."
  fi
done
