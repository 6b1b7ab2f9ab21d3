#!/usr/bin/env bash
# Gradescope runs this once. Zip it with run_autograder, assignment.toml and a gfsc for x86-64 Linux.
set -euo pipefail
source=${AUTOGRADER:-/autograder}/source
[ ! -f "$source/gfsc" ] || chmod +x "$source/gfsc"
PATH=$source:$PATH gfsc --version
