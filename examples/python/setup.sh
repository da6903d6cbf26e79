# shellcheck shell=bash
# Finds a Python for examples/run, tests/run and .ci/run, which have sourced common/setup.sh.

# require_python MODULE...: exports as PYTHON an interpreter that has them all. That is the one
# already named there, or the first on the path, or else Debian's, with its packages installed.
require_python() {
    local module needs=() check='import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, sys.argv[1:])))'
    for PYTHON in "${PYTHON:-python3}" /usr/bin/python3; do
        export PYTHON
        ! "$PYTHON" -c "$check" "$@" 2>/dev/null || return 0
    done
    for module; do
        [ "$module" != ensurepip ] || module=venv
        needs+=("package:python3-$module=python3-$module")
    done
    require "${needs[@]}"
}
