# Sourced by the other scripts. `need PACKAGE...` installs those of the Debian packages that are missing.

has_library() { { /sbin/ldconfig -p || ldconfig -p; } 2>/dev/null | grep -F "$1" >/dev/null; }

# By what a package provides, so that another vendor's driver or another distribution's package counts.
has_package() {
    case $1 in
        g++) command -v c++ ;;
        xvfb) command -v Xvfb ;;
        xdotool | xauth | python3 | npm | f3d | weston | blender | prusa-slicer) command -v "$1" ;;
        mesa-vulkan-drivers) compgen -G '/usr/share/vulkan/icd.d/*.json' || compgen -G '/etc/vulkan/icd.d/*.json' ;;
        libvulkan1) has_library libvulkan.so.1 ;;
        libxkbcommon0) has_library libxkbcommon.so.0 ;;
        libxkbcommon-x11-0) has_library libxkbcommon-x11.so.0 ;;
        libxcursor1) has_library libXcursor.so.1 ;;
        libxi6) has_library libXi.so.6 ;;
        libx11-xcb1) has_library libX11-xcb.so.1 ;;
        libwayland-client0) has_library libwayland-client.so.0 ;;
        libegl1) has_library libEGL.so.1 ;;
        libgl1-mesa-dri) compgen -G '/usr/lib*/dri/*_dri.so' || compgen -G '/usr/lib/*/dri/*_dri.so' ;;
        *) dpkg-query -W -f='${Status}' "$1" | grep 'ok installed' ;;
    esac >/dev/null 2>&1
}

as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }

need() {
    [ "$(uname)" = Linux ] || return 0
    local package missing=()
    for package in "$@"; do has_package "$package" || missing+=("$package"); done
    [ ${#missing[@]} -gt 0 ] || return 0
    if ! command -v apt-get >/dev/null; then
        echo "Please install your system's equivalents of these Debian packages: ${missing[*]}" >&2
        return 0
    fi
    echo "Installing with apt: ${missing[*]}" >&2
    as_root apt-get update -qq >&2 || true
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# The meshopt crate compiles C++.
BUILD_PACKAGES=(g++)
GPU_PACKAGES=(libvulkan1 mesa-vulkan-drivers)
X11_PACKAGES=(libxkbcommon-x11-0 libxcursor1 libxi6 libx11-xcb1)
DRIVEN_WINDOW_PACKAGES=("${BUILD_PACKAGES[@]}" "${GPU_PACKAGES[@]}" "${X11_PACKAGES[@]}" xvfb xauth xdotool)

PROJECT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
TARGET=${CARGO_TARGET_DIR:-$PROJECT/target}
FACEPAINT=$TARGET/release/facepaint

build() { cargo build --release --locked --manifest-path "$PROJECT/Cargo.toml"; }

# `python_with PACKAGE...` sets PYTHON to an interpreter that has these packages from PyPI.
python_with() {
    need python3
    python3 -c 'import ensurepip' 2>/dev/null || need python3-venv
    PYTHON=$TARGET/venv/bin/python
    [ -x "$PYTHON" ] || python3 -m venv "$TARGET/venv"
    "$PYTHON" -m pip install --quiet --disable-pip-version-check "$@"
}
