# shellcheck shell=bash disable=SC2034
# Sourced by the scripts: Debian's names for what each job needs, and the steps that they share.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

BUILD_PACKAGES=(build-essential cmake ninja-build libjansson-dev libassimp-dev libcmocka-dev)
VIEWER_PACKAGES=(libglfw3-dev libgl-dev libgl1-mesa-dri python3-glad libcglm-dev libstb-dev fonts-inter)
TEST_PACKAGES=(libqhull-dev pkgconf python3 locales xvfb xdotool)
CLANG_PACKAGES=(clang libclang-rt-dev llvm)

JOBS=$(getconf _NPROCESSORS_ONLN)

# Installs whichever of the packages are missing. Other systems are left to CMake's own checks.
install_packages() {
    command -v apt-get >/dev/null || return 0
    local package missing=() as_root=()
    for package in "$@"; do
        dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -x installed >/dev/null ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0

    if ((EUID != 0)); then
        as_root=(sudo)
        if ! command -v sudo >/dev/null; then
            echo "Run this as root first: apt-get install ${missing[*]}" >&2
            return 1
        fi
    fi
    echo "Installing ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq >&2 || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq -y --no-install-recommends "${missing[@]}" >&2
}

# configure PRESET [CMAKE_OPTION...]
configure() {
    # A folder that is already configured keeps its generator.
    if command -v ninja >/dev/null; then
        export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}
    fi
    cmake --preset "$@" >&2
}

# compile PRESET [BUILD_OPTION...]
compile() {
    cmake --build --parallel "$JOBS" --preset "$@" >&2
}

# Runs a command with address randomisation off, where that is allowed: Clang 14's sanitizers cannot
# always lay out their memory under that of newer kernels.
sanitized() {
    if setarch -R true 2>/dev/null; then
        setarch -R "$@"
    else
        "$@"
    fi
}
