#!/bin/sh
# Usage: tools/check-r.sh VENV
# Runs lintr and R CMD check, offline and in a temporary folder. A lint, an error or a warning fails it.
# The build makes the vignette, and the check runs the examples of the help pages.
# It leaves the testthat suite to tests/r.
set -eu

RETICULATE_PYTHON="$(cd "${1:?usage: tools/check-r.sh VENV}" && pwd)/bin/python"
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 130' INT TERM
cd "$work"

mkdir -p repository/src/contrib
: >repository/src/contrib/PACKAGES
echo "options(repos = c(CRAN = 'file://$work/repository'))" >profile.R
export RETICULATE_PYTHON R_PROFILE_USER="$work/profile.R"
export _R_CHECK_FORCE_SUGGESTS_=false _R_CHECK_SYSTEM_CLOCK_=false PYTHONDONTWRITEBYTECODE=1
if locale -a 2>/dev/null | grep -qix 'c.utf-\{0,1\}8'; then export LC_ALL=C.UTF-8; fi

cp -R "$root/r_interface" foodalign
R CMD build foodalign
tar -xzOf foodalign_*.tar.gz foodalign/inst/doc/streams.html >vignette.html
if ! grep -q 'src="data:image/png' vignette.html; then
    echo "The vignette has no figures. tools/setup-r.sh installs what it needs." >&2
    exit 1
fi
R CMD check --no-manual --no-tests --no-vignettes foodalign_*.tar.gz
if grep -Eq '^Status:.*(ERROR|WARNING)' foodalign.Rcheck/00check.log; then
    echo "R CMD check gave warnings." >&2
    exit 1
fi

# lintr looks the package's own functions up in the copy that the check installed.
cp "$root/igraph_foodalign/r/objects/wire.R" foodalign/tests/
R_LIBS="$work/foodalign.Rcheck${R_LIBS:+:$R_LIBS}" \
    Rscript -e 'lints <- lintr::lint_package("foodalign"); print(lints); quit(status = length(lints) > 0)'
