#!/usr/bin/env bash
# ./dev fuzz [SECONDS]: runs the libFuzzer targets side by side, under ASan and UBSan, and then
# those of the Go client. ./dev corpus keeps the fewest inputs that reach all the code they did.
set -euo pipefail
# shellcheck source=scripts/common.sh
source scripts/common.sh

need "${BUILD_PACKAGES[@]}" clang-19 libclang-rt-19-dev
CC=clang-19 CXX=clang++-19 configure build/fuzz -DENLIST_FUZZERS=ON \
  -DENLIST_SANITIZE=fuzzer-no-link,address,undefined
cmake --build build/fuzz --target fuzzers

corpus_of() { echo "tests/fuzz/corpus/$(basename "$1" _fuzzer)"; }

for fuzzer in build/fuzz/bin/*_fuzzer; do
  mkdir -p "$fuzzer.corpus"
  count=0
  while read -r input; do
    ((++count))
    base64 -d <<< "$input" > "$fuzzer.corpus/kept-$count"
  done < <(cat "$(corpus_of "$fuzzer")" 2> /dev/null)
done

if [[ ${1:-} == corpus ]]; then
  for fuzzer in build/fuzz/bin/*_fuzzer; do
    fewest=$(mktemp -d)
    "$fuzzer" -set_cover_merge=1 -use_counters=0 "$fewest" "$fuzzer.corpus" > "$fuzzer.log" 2>&1
    for input in "$fewest"/*; do base64 -w0 "$input" && echo; done | LC_ALL=C sort > "$(corpus_of "$fuzzer")"
    rm -r "$fewest"
  done
  exit
fi

declare -A processes
for fuzzer in build/fuzz/bin/*_fuzzer; do
  "$fuzzer" -max_total_time="${1:-10}" -dict=tests/fuzz/words.dict -artifact_prefix="$fuzzer." \
    -close_fd_mask=2 "$fuzzer.corpus" > "$fuzzer.log" 2>&1 &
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

if tests/client/go/go.sh version > /dev/null; then
  fuzzers=$(go -C client/go test -list='^Fuzz' | grep '^Fuzz')
  for fuzzer in $fuzzers; do
    log=build/fuzz/$fuzzer.log
    # Unless it is bounded, shrinking one new input takes the whole run.
    if go -C client/go test -run=NONE -fuzz="^$fuzzer\$" -fuzztime="${1:-10}s" -fuzzminimizetime=20x \
      > "$log" 2>&1; then
      say "$fuzzer: $(grep '^fuzz:' "$log" | tail -1)"
    else
      tail -40 "$log"
      say "$fuzzer found a fault."
      status=1
    fi
  done
else
  say "skipped: the Go fuzzers need the Go of tests/client/go/go.mod"
fi
exit "$status"
