# shellcheck shell=bash
# Sourced by each script here, which then runs in a scratch folder outside the checkout.
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
root=$(cd "$here/../.." && pwd)
scratch=$(mktemp -d)
trap leave EXIT
cd "$scratch"

fail() {
    echo "$*" >&2
    exit 1
}

# Copies its input, and fails if a number in it is not finite, or too wide for its Fortran format.
# awk would read such a number as text, as 0, or as equal to everything.
finite() {
    awk '{ print } tolower($0) ~ /(^|[^a-z])(nan|inf|infinity)([^a-z]|$)|\*\*\*/ { bad = $0 }
        END { if (bad != "") { print "not finite: " bad >"/dev/stderr"; exit 1 } }'
}

# No script passes that leaves such a number in a table or a log.
leave() {
    local status=$?
    find "$scratch" -maxdepth 2 -type f \( -name '*.csv' -o -name log \) -exec cat {} + |
        finite >/dev/null || status=1
    rm -rf "$scratch"
    exit $status
}

needs_only_libc() {
    readelf -d "$1" | grep NEEDED >needed
    ! grep -vE '\[(libc\.so|libm\.so|ld-linux)' needed || fail "$1 needs more than libc and libm"
}

# With K = (x + y)/2, the number of particles falls from M1 as exp(-M1 t / 2).
check_host_loop() {
    "$@" | finite | awk '{ m = NR; error = $3 / (m * exp(-m / 2)) - 1; if (error * error > 1e-4) bad++ }
        END { exit !(NR == 4 && !bad) }' || fail "wrong output from $*"
}

# Makes ./source, a git repository of the project as it is now, committed or not.
make_repository() {
    mkdir source
    cp -r "$root"/{meson.build,meson_options.txt,README.md,COPYING,include,lib,tests,examples,doc} source
    git -C source init -q
    git -C source add -A
    git -C source -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false \
        commit -qm snapshot
}
