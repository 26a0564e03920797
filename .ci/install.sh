# Installs some Debian packages, unless all are there.
need() {
  dpkg -s "$@" >/dev/null 2>&1 && return
  local root=; [ "$(id -u)" = 0 ] || root=sudo
  $root apt-get -qq update || true
  $root env DEBIAN_FRONTEND=noninteractive apt-get -qq install -y --no-install-recommends "$@"
}
