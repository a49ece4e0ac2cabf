#!/usr/bin/env bash
# Makes a private CA, the server's certificate, one for the writer enlist-admin, and one for AMFs.
# A CA that is already in the folder is kept, so a second run renews the other three.
set -euo pipefail
if (($# < 2)); then
  echo "Usage: $0 FOLDER SERVER_NAME..." >&2
  exit 2
fi
umask 077
mkdir -p "$1"
cd "$1"
shift

names=()
for name; do
  if [[ $name =~ ^[0-9.]+$ || $name =~ ^[0-9a-fA-F]*:[0-9a-fA-F]*:[0-9a-fA-F:]*$ ]]; then
    names+=("IP:$name")
  elif [[ $name =~ ^[-*.a-zA-Z0-9]+$ ]]; then
    names+=("DNS:$name")
  else
    echo "'$name' is not a DNS name or an IP address; give one name an argument, with no port." >&2
    exit 2
  fi
done

certificate() {
  local file=$1 subject=$2
  shift 2
  openssl ecparam -name prime256v1 -genkey -noout -out "$file.key"
  openssl req -x509 -key "$file.key" -out "$file.crt" -subj "/CN=$subject" "$@"
}

leaf() {
  certificate "$1" "$2" -days 365 -CA ca.crt -CAkey ca.key -addext basicConstraints=CA:FALSE \
    -addext "extendedKeyUsage=$3" -addext "subjectAltName=$4"
}

if [[ ! -e ca.crt ]]; then
  certificate ca 'Enlist CA' -days 3650 -addext keyUsage=critical,keyCertSign
elif [[ ! -e ca.key ]]; then
  echo "$PWD has a ca.crt without its ca.key; add the key, or use an empty folder." >&2
  exit 1
fi
# A replica is also a client of its peers.
leaf tls 'Enlist server' serverAuth,clientAuth "$(IFS=,; echo "${names[*]}")"
leaf admin 'Enlist writer' clientAuth DNS:enlist-admin
leaf amf 'Enlist AMF' clientAuth DNS:enlist-amf
echo "In $PWD: ca, tls (the server's), admin (the writer's) and amf (the AMFs'), each as .crt and .key."
