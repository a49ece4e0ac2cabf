#!/usr/bin/env bash
# go.sh ARGS: runs `go ARGS` on a copy of this module that has stubs generated from proto/.
# Exits with 77 if there is no Go that can.
set -euo pipefail
module=$(realpath "$(dirname "$0")")
name=$(go -C "$module" list -m) || exit 77

copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
cp -r "$module"/{go.mod,go.sum,amf} "$copy"
cd "$copy"
file=enlist/v1/emergency_list.proto
options=module=$name,M$file=$name/enlistv1
protoc -I"$module/../../proto" "$file" --go_out="$options:." --go-grpc_out="$options:." \
  --plugin="$(go tool -n protoc-gen-go)" --plugin="$(go tool -n protoc-gen-go-grpc)"
go "$@"
if [[ $1 == mod ]]; then cp go.mod go.sum "$module"; fi
