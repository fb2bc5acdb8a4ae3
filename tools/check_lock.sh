#!/usr/bin/env bash
# Resolves the lock for each platform and Python of docs/installing.md, and fails if one lacks a wheel.
# Usage: tools/check_lock.sh [PYTHON_VERSION...]     needs uv 0.13 or later, as UV=/path/to/uv
set -euo pipefail

lock=$(dirname -- "${BASH_SOURCE[0]}")/requirements.txt
[ $# -gt 0 ] || set -- 3.11 3.12 3.13 3.14
target=$(mktemp -d)
trap 'rm -rf "$target"' EXIT

for platform in x86_64-manylinux_2_28 aarch64-manylinux_2_28 aarch64-apple-darwin; do
  for version in "$@"; do
    MACOSX_DEPLOYMENT_TARGET=15.0 "${UV:-uv}" pip install --quiet --dry-run --no-deps --only-binary :all: \
      --target "$target" --python-platform "$platform" --python-version "$version" --requirement "$lock"
    echo "$platform, Python $version: every package has a wheel"
  done
done
