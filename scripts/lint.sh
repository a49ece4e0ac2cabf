#!/usr/bin/env bash
# ./dev lint [TARGET]: every linter, on source and tests. TARGET narrows clang-tidy, the slow one.
set -euo pipefail
# shellcheck source=scripts/common.sh
source scripts/common.sh

need "${BUILD_PACKAGES[@]}" "${TEST_PACKAGES[@]}" clang-format-19 clang-tidy-22 shellcheck libphonenumber-dev
compile_go_quickly

say clang-format
sources '*.cc' '*.h' '*.c' | xargs clang-format-19 --dry-run --Werror

say shellcheck
sources dev .ci/run '*.sh' | xargs shellcheck --external-sources

optional_go_tool github.com/bufbuild/buf/cmd/buf@v1.75.0
if has buf; then
  say buf lint
  buf lint proto
  if fetch_release; then
    say "buf breaking against $RELEASE"
    buf breaking proto --against "$RELEASE_FOLDER/source/proto"
  fi
fi

if tests/client/go/go.sh version > /dev/null; then
  say gofmt
  unformatted=$(sources '*.go' | xargs gofmt -l)
  [[ -z $unformatted ]] || die "These files need ./dev format: $unformatted"
  say go vet
  for module in client/go tests/client/go; do
    go -C "$module" vet ./...
    go -C "$module" mod tidy -diff
  done
  say Go stubs
  scripts/stubs.sh --check
else
  say "skipped: the Go linters need the Go of tests/client/go/go.mod"
fi

say clang-tidy
clang-tidy-22 --quiet scripts/library_numbers.cc -- -std=c++20
configure build -DENLIST_TESTS=ON
cmake --build build --target admin_messages amf_grpc error_messages health_grpc lite_messages
jq -r '.[].file' build/compile_commands.json | grep -v '\.pb\.cc$' | grep -E "${1:-.}" |
  xargs -n 1 -P "$(nproc)" clang-tidy-22 -p build --quiet 2>&1 |
  { grep -v 'warnings\? generated' || true; }
