#!/bin/sh
# Usage: tools/setup-r.sh VENV
# Installs what the R tests need: R with some packages, and the rpy2 that suits that R into VENV.
# What it may not install it names, and the tests that need it are then skipped.
set -eu

python="${1:?usage: tools/setup-r.sh VENV}/bin/python"
root=$(cd "$(dirname "$0")/.." && pwd)
r_packages="reticulate igraph png testthat lintr vegan knitr markdown roxygen2"

# Prints the Debian names of what is missing, each after a space.
missing() {
    if ! command -v Rscript >/dev/null; then
        printf ' r-base-dev libtirpc-dev'
        for package in $r_packages; do printf ' r-cran-%s' "$package"; done
        return
    fi
    Rscript -e 'for (p in commandArgs(TRUE)) if (!nzchar(system.file(package = p))) cat("", paste0("r-cran-", p))' \
        $r_packages
    # rpy2 is compiled against these.
    if command -v dpkg-query >/dev/null && ! "$python" -c 'import rpy2' 2>/dev/null; then
        for package in r-base-dev libtirpc-dev; do
            dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || printf ' %s' "$package"
        done
    fi
}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo -n "$@"; fi
}

packages=$(missing)
if [ -n "$packages" ] && command -v apt-get >/dev/null && as_root true 2>/dev/null; then
    echo "Installing Debian packages for the R tests:$packages"
    as_root apt-get update -q || true
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qy --no-install-recommends $packages || true
    packages=$(missing)
fi
if [ -n "$packages" ]; then
    echo "R tests will be skipped. To run them, install these Debian packages or their like:$packages"
    exit 0
fi

case $(R --version) in
"R version "[0-3].* | "R version 4."[0-4].*) extra=r-legacy ;;
*) extra=r ;;
esac

# The extra's requirements, unless VENV meets them. Installing them by name leaves the package as it is.
wanted=$("$python" - "$root/pyproject.toml" "$extra" <<'PYTHON'
import sys
import tomllib
from importlib.metadata import distributions

from packaging.requirements import Requirement

with open(sys.argv[1], "rb") as file:
    lines = tomllib.load(file)["project"]["optional-dependencies"][sys.argv[2]]
have = {found.name.replace("_", "-"): found.version for found in distributions()}
if not all(r.name in have and have[r.name] in r.specifier for r in map(Requirement, lines)):
    print(*lines)
PYTHON
)
if [ -n "$wanted" ]; then
    echo "Installing the extra '$extra' for this R: $wanted"
    "$python" -m pip install -q --disable-pip-version-check $wanted ||
        echo "rpy2 could not be installed, so its tests will be skipped."
fi
