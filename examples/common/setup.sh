# shellcheck shell=bash
# Set-up shared by examples/run, tests/run and .ci/run. It suits bash 3.2, where expanding an empty
# array is an error.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

# A need is KIND:NAME=PACKAGE, with the Debian package that provides it.
build_needs=(command:cc=gcc header:math.h=libc6-dev command:meson=meson command:ninja=ninja-build
    command:pkg-config=pkg-config)

has() {
    local name=${1#*:}
    case $1 in
    command:*) command -v "$name" ;;
    module:*) pkg-config --exists "$name" ;;
    header:*) echo "#include <$name>" | cc -E - ;;
    package:*) dpkg-query -W -f '${Status}' "$name" | grep 'ok installed' ;;
    esac >/dev/null 2>&1
}

# Installs what is missing on Debian and its kin. Elsewhere, lists it and stops.
require() {
    local need missing=() as_root=env
    for need in "${build_needs[@]}" "$@"; do
        has "${need%=*}" || missing+=("${need#*=}")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    [ "$(id -u)" = 0 ] || as_root=sudo
    if ! has command:apt-get || ! has "command:$as_root"; then
        echo "Please install these (Debian's names), then run this again: ${missing[*]}" >&2
        exit 1
    fi
    echo "Installing ${missing[*]}"
    "$as_root" apt-get update -qq
    "$as_root" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# require_python MODULE...: exports as PYTHON an interpreter that has them all. That is the one
# already named there, or the first on the path, or else Debian's, with its packages installed.
require_python() {
    local module needs=()
    local check='import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, sys.argv[1:])))'
    for PYTHON in "${PYTHON:-python3}" /usr/bin/python3; do
        export PYTHON
        ! "$PYTHON" -c "$check" "$@" 2>/dev/null || return 0
    done
    for module; do needs+=("package:python3-$module=python3-$module"); done
    require "${needs[@]}"
}

# Runs a command, and shows its output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1) || { echo "$output" >&2; return 1; }
}

# configure FOLDER [MESON OPTION...]
configure() {
    local folder=$1
    shift
    [ ! -f "$folder/build.ninja" ] || set -- --reconfigure "$@"
    quietly meson setup "$@" "$folder" "$root"
}

# build FOLDER [MESON OPTION...]
build() {
    echo "Building in $1"
    configure "$@"
    quietly meson compile -C "$1" --ninja-args=-k0
}

# The same with every test and example.
build_tests() {
    require module:check=check command:gfortran=gfortran command:c++=g++ command:cmake=cmake \
        command:git=git command:xz=xz-utils command:nm=binutils command:gnuplot=gnuplot-nox \
        command:mpirun=openmpi-bin module:ompi-c=libopenmpi-dev
    build "$@" -Dtests=enabled -Dfortran=enabled -Dmpi=enabled
}
