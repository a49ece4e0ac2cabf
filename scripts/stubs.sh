#!/usr/bin/env bash
# ./dev stubs [--check]: generates client/go/enlistv1 from proto/, or fails if it is not current.
set -euo pipefail
# shellcheck source=scripts/common.sh
source scripts/common.sh

need protobuf-compiler libprotobuf-dev
stubs=client/go/enlistv1
fresh=$(mktemp -d)
trap 'rm -rf "$fresh"' EXIT

# tests/client/go/go.mod pins the generators, so that the client's own go.mod need not.
messages=$(tests/client/go/go.sh tool -n protoc-gen-go)
services=$(tests/client/go/go.sh tool -n protoc-gen-go-grpc)
into=module=enlist.example/enlist/enlistv1:$fresh
protoc -Iproto proto/enlist/v1/*.proto --plugin="$messages" --plugin="$services" \
  --go_out="$into" --go-grpc_out="$into"
# Each Debian release has its own protoc, which changes only the line that names it.
sed -i -E '/^\/\/[[:space:]-]+protoc +v[0-9]/d' "$fresh"/*.go

if [[ ${1:-} == --check ]]; then
  diff -ru "$stubs" "$fresh" || die "$stubs is not current. Run ./dev stubs."
else
  rm -f "$stubs"/*.go
  cp "$fresh"/*.go "$stubs"
fi
