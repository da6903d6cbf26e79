# shellcheck shell=bash
# Sourced by each script here, which then runs in a scratch folder outside the checkout.
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
root=$(cd "$here/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
    echo "$*" >&2
    exit 1
}

# With K = (x + y)/2, the number of particles falls from M1 as exp(-M1 t / 2).
check_host_loop() {
    "$@" | awk '{ m = NR; error = $3 / (m * exp(-m / 2)) - 1; if (error * error > 1e-4) bad++ }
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
