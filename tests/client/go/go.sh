#!/usr/bin/env bash
# go.sh ARGS: runs `go ARGS` in this module. Exits with 77 if there is no Go that can.
set -euo pipefail
cd "$(dirname "$0")"
go list -m > /dev/null || exit 77
exec go "$@"
