# shellcheck shell=bash
# Debian root directories, made with mmdebstrap from this machine's own mirror and cached outside the checkout.

cache=${STERILD_CACHE:-/var/cache/sterild-build}

check_release() {
  [[ $1 == trixie || $1 == bookworm ]] || { echo "The release is trixie or bookworm, not $1." >&2; exit 2; }
}

debian_mirror() {
  # shellcheck disable=SC2016 # APT expands it
  local list=(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' 'Identifier: Packages')
  [[ -n $("${list[@]}") ]] || apt-get update -qq >&2 || true
  "${list[@]}" | sort -u | grep -m 1 . || { echo "APT's sources name no Debian mirror." >&2; return 1; }
}

# cached_root NAME RELEASE OPTION... prints the root's path. It is made anew when the options change.
cached_root() {
  local root=$cache/$1-$2 release=$2 mirror
  shift 2
  if [[ $(cat "$root.options" 2> /dev/null) != "$*" ]]; then
    echo "Making $root" >&2
    mirror=$(debian_mirror) || return
    rm -rf --one-file-system "$root" "$root.options"
    mkdir -p "$cache"
    mmdebstrap --quiet --mode=root --keyring=/usr/share/keyrings/debian-archive-keyring.gpg \
      --dpkgopt='path-exclude=/usr/share/locale/*' --dpkgopt=force-unsafe-io \
      "$@" "$release" "$root" "deb $mirror $release main" >&2 || return
    echo "$*" > "$root.options"
  fi
  echo "$root"
}

# cross_root RELEASE ARCH prints the path of a root that builds the package and the unit tests for that architecture.
# With STERILD_COMMIT set, the root is that commit's own, since a release may need libraries that a later one does not.
cross_root() {
  local release=$1 arch=$2 own compiler control needs
  [[ $arch == arm64 || $arch == armhf ]] || { echo "The architecture is arm64 or armhf, not $arch." >&2; return 2; }
  own=$(dpkg --print-architecture)
  [[ $own == "$arch" ]] && compiler=build-essential || compiler=crossbuild-essential-$arch
  control=$(< deploy/debian/control)
  [[ -z ${STERILD_COMMIT:-} ]] || control=$(git show "$STERILD_COMMIT:deploy/debian/control") || return
  # The package's own list, with the architecture after each library, and without the versions.
  needs=$(sed -n '/^Build-Depends:/,/^[A-Z]/s/^ \([a-z0-9+.-]*\).*/\1/p' <<< "$control" |
    sed -e 's/-compat$//' -e "s/^pkgconf$/&:$arch/" -e "/^lib\(asio\|cli11\)-dev$/!s/^lib.*-dev$/&:$arch/" | paste -sd ,)
  cached_root "cross-$arch${STERILD_COMMIT:+-$STERILD_COMMIT}" "$release" --variant=apt --architectures="$own,$arch" \
    --include="build-essential,$compiler,ccache,lintian,sqlite3,device-tree-compiler,libc6-dev:$arch,libgmock-dev:$arch,$needs"
}
