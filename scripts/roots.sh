# shellcheck shell=bash
# Other Debian systems, each made with debootstrap in a folder of build/roots. They need root.

declare -A SUITES=([debian11]=bullseye [debian12]=bookworm [debian13]=trixie [newest]=sid)

# make_root NAME FOLDER makes a system that has apt and little else.
make_root() {
  local name=$1 root=$2
  ((EUID == 0)) || die "debootstrap needs root."
  need debootstrap debian-archive-keyring
  say "Making $name"
  rm -rf --one-file-system "$root"
  mkdir -p "$root"
  debootstrap --variant=minbase "${SUITES[$name]}" "$root" > /dev/null
  if [[ $name == newest ]]; then
    sed 's/ sid / experimental /' "$root/etc/apt/sources.list" > "$root/etc/apt/sources.list.d/experimental.list"
    cp deploy/newest.pref "$root/etc/apt/preferences.d/"
  fi
  # This machine's way to the packages, such as a proxy.
  apt-config dump --no-empty Acquire::{http,https,Check-Valid-Until,Check-Date} > "$root/etc/apt/apt.conf.d/host"
  # debootstrap leaves its downloads, and copies of this machine's name and resolver.
  rm -rf "$root"/var/cache/apt/* "$root"/var/lib/apt/lists/* "$root"/etc/{hostname,resolv.conf}
}

# in_root NAME COMMAND... runs a command in that system, and makes the system first if need be. There
# the checkout has the path that it has here, and its build/ is our build/NAME.
in_root() {
  local name=$1 root=$PWD/build/roots/$1 shared
  shift
  if [[ ! -d $root ]]; then
    make_root "$name" "$root.new"
    mv "$root.new" "$root"
  fi
  mkdir -p "build/$name" build/tools
  shared=("$PWD" "$(git rev-parse --path-format=absolute --git-common-dir)" /dev /sys /proc)
  if has go; then mapfile -t -O "${#shared[@]}" shared < <(go env GOROOT GOMODCACHE GOCACHE); fi
  if has ccache; then shared+=("$(ccache --get-config cache_dir)" ~/.config/ccache); fi
  cp /etc/{hosts,resolv.conf} "$root/etc/"
  # The mounts end with the command. Not chroot, in which a test could make no user namespace.
  # shellcheck disable=SC2016  # The inner shell expands them.
  unshare --mount bash -euc '
    root=$(realpath "$1") name=$2 shared=$3 here=$PWD
    shift 3
    mount --bind "$root" "$root"
    while read -r folder; do
      mkdir -p "$folder" && mount --mkdir --rbind "$folder" "$root$folder"
    done <<< "$shared"
    mount --bind "build/$name" "$root$here/build"
    mount --mkdir --bind build/tools "$root$here/build/tools"
    cd "$root" && pivot_root . mnt && umount --lazy /mnt && cd "$here"
    exec "$@"' bash "$root" "$name" "$(printf '%s\n' "${shared[@]}")" "$@"
}
