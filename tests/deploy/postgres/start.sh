#!/usr/bin/env bash
set -euo pipefail
if [[ ! -e $PGDATA/PG_VERSION ]]; then
  initdb --no-sync -E UTF8 -U "$POSTGRES_USER" --pwfile=<(echo "$POSTGRES_PASSWORD")
  echo 'host all all all scram-sha-256' >> "$PGDATA/pg_hba.conf"
  echo "CREATE DATABASE \"$POSTGRES_USER\"" | postgres --single postgres
fi
exec postgres -c 'listen_addresses=*' -c fsync=off
