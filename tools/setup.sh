#!/usr/bin/env bash
# Installs the locked dependencies into .venv/, unless they are there already. Needs no root and no compiler.
# Usage: tools/setup.sh [--only-transcribe | --all] [LOCK_FILE...]
#   --only-transcribe   just what using a given model needs. Later calls, as from path.sh, keep to that
#   --all               everything, which is the default for a new .venv/
#   LOCK_FILE           names more packages
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=$root/.venv

die() { echo "tools/setup.sh: $*" >&2; exit 1; }

# The mark lasts until everything is installed, so an interrupted set-up of either kind is never taken for the other.
mark=$venv/only-transcribe
only_transcribe=false
[ ! -f "$mark" ] || only_transcribe=true
case ${1-} in
  --only-transcribe)
    [ ! -f "$venv/installed-requirements.txt" ] || die "$venv has everything already. Delete it first to get the small one."
    only_transcribe=true
    shift
    ;;
  --all)
    only_transcribe=false
    shift
    ;;
esac
for lock in "$@"; do
  [ -f "$lock" ] || die "$lock: is no lock file. Usage: tools/setup.sh [--only-transcribe | --all] [LOCK_FILE...]"
done
main_lock=$root/tools/requirements.txt
! $only_transcribe || main_lock=$root/tools/requirements-transcribe.txt

supported="Python 3.11 to 3.14, on x86-64 or ARM Linux with glibc 2.28, or on macOS 15 with Apple silicon"

is_supported() { "$1" -c 'import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 14))' 2>/dev/null; }

find_python() {
  local candidate
  for candidate in ${PYTHON:+"$PYTHON"} python3 python3.14 python3.13 python3.12 python3.11 python; do
    if is_supported "$candidate"; then
      echo "$candidate"
      return
    fi
    [ "$candidate" != "${PYTHON-}" ] || echo "tools/setup.sh: passing over PYTHON=$PYTHON, which isn't 3.11 to 3.14." >&2
  done
  die "found no Python 3.11 to 3.14. Install one, or name it: PYTHON=/path/to/python3 ./run.sh"
}

has_packages() { [ -f "$venv/installed-requirements.txt" ] || [ -f "$venv/installed-requirements-transcribe.txt" ]; }

# An environment holds its own path, so a checkout that has moved needs a new one.
# So does a first set-up that failed, since the user may have named another Python.
if [ "$(cat "$venv/location" 2>/dev/null)" != "$root" ] || ! has_packages ||
  ! "$venv/bin/python" -c '' 2>/dev/null; then
  python=$(find_python)
  echo "Setting up $venv. This happens once." >&2
  if [ -d "$venv" ] && [ ! -f "$venv/location" ]; then
    aside=$venv.kept-$(date +%Y%m%d-%H%M%S)
    echo "$venv was not set up by tickerasr, so it is kept as $aside." >&2
    mv "$venv" "$aside"
  fi
  rm -rf "$venv"
  # Debian's Python can't give an environment its own pip, but its system pip can fill one from outside.
  "$python" -m venv "$venv" >/dev/null 2>&1 || "$python" -m venv --clear --without-pip "$venv"
  ! $only_transcribe || touch "$mark"
  site=$("$venv/bin/python" -c 'import sysconfig; print(sysconfig.get_path("purelib"))')
  echo "$root/src" >"$site/tickerasr.pth"
  cat >"$venv/bin/tickerasr" <<'LAUNCHER'
#!/bin/sh
exec "$(dirname "$0")/python" -P -m tickerasr "$@"
LAUNCHER
  chmod +x "$venv/bin/tickerasr"
  # A run starts hundreds of processes, and where Python may not write bytecode each would compile the library.
  "$venv/bin/python" -m compileall -q "$root/src" >/dev/null || true
  echo "$root" >"$venv/location"
fi

# install LOCK_FILE [PIP_OPTION...]
install() {
  local pip=("$venv/bin/python" -m pip)
  "${pip[@]}" --version >/dev/null 2>&1 || pip=("$(find_python)" -m pip --python "$venv/bin/python")
  "${pip[@]}" --version >/dev/null 2>&1 || die "this Python has no pip. On Debian or Ubuntu, install python3-venv."
  echo "Installing the packages of $1" >&2
  if ! "${pip[@]}" install --no-deps --only-binary :all: --requirement "$@" >"$venv/install.log" 2>&1; then
    tail -n 15 "$venv/install.log" >&2
    if grep -q 'No matching distribution' "$venv/install.log" && ! grep -q 'Retrying' "$venv/install.log"; then
      die "a package has no wheel for $("$venv/bin/python" -V) on $(uname -sm). tickerasr needs $supported."
    fi
    die "pip failed; its log is $venv/install.log. Check the network and the free disk space, then run again."
  fi
}

install_trimmed() {
  install "$1" --no-compile
  if ! "$venv/bin/python" "$root/tools/trim_packages.py" "$1" >"$venv/trim.log" 2>&1; then
    echo "tools/setup.sh: the packages don't load when they are trimmed (see $venv/trim.log), so they stay whole." >&2
    install "$1" --force-reinstall
  fi
}

for lock in "$main_lock" "$@"; do
  installed=$venv/installed-$(basename "$lock")
  [ "$(cat "$lock")" != "$(cat "$installed" 2>/dev/null)" ] || continue
  if [ "$lock" = "$main_lock" ]; then install_trimmed "$lock"; else install "$lock"; fi
  cp "$lock" "$installed"
done
$only_transcribe || [ ! -f "$mark" ] || rm "$mark"
