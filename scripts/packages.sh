# Sourced by the other scripts: installs the system packages that are missing, and says so.

BUILD_PACKAGES=(gcc libc6-dev)
DRIVER_PACKAGES=(libvulkan1 mesa-vulkan-drivers)
X11_PACKAGES=(libx11-6 libx11-xcb1 libxcursor1 libxi6 libxkbcommon-x11-0)
WAYLAND_PACKAGES=(libwayland-client0 libxkbcommon0)
TEST_PACKAGES=(xvfb xdotool weston "${WAYLAND_PACKAGES[@]}")
SWIFTSHADER_PACKAGES=(chromium-common)
OPENGL_PACKAGES=(libegl-dev libgl-dev libegl-mesa0 libgl1-mesa-dri)
OSD_PACKAGES=(g++ libosd-dev)
OCCT_PACKAGES=(g++ libtbb-dev libocct-{foundation,modeling-data,modeling-algorithms,data-exchange}-dev)

# rustup's own directory is not on the path until the next login.
command -v cargo >/dev/null || PATH="${CARGO_HOME:-$HOME/.cargo}/bin:$PATH"

# Usage: need_packages NAME...
need_packages() {
    if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
        [ "$(uname)" != Linux ] ||
            echo "This is not Debian or Ubuntu. Assuming the equivalents of: $*" >&2
        return
    fi
    local -a missing=() as_root=()
    local package
    for package in "$@"; do
        [[ "$(dpkg-query -W -f '${db:Status-Status} ' "$package" 2>/dev/null)" =~ (^| )installed ]] ||
            missing+=("$package")
    done
    [ "${#missing[@]}" -gt 0 ] || return 0

    if [ "$(id -u)" -ne 0 ]; then
        if ! command -v sudo >/dev/null; then
            echo "Packages are missing and there is no sudo. As root, run:" >&2
            echo "  apt-get update && apt-get install ${missing[*]}" >&2
            return 1
        fi
        as_root=(sudo)
    fi
    echo "Installing missing system packages${as_root[*]:+ with sudo}: ${missing[*]}" >&2
    # One unreachable source fails the update, though the others may have all that is needed.
    "${as_root[@]}" apt-get update -qq >&2 || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# Usage: need_targets TRIPLE...
# Sets TARGETS_PATH to a path whose Rust can compile for them. Their standard libraries come from
# rustup, or else with a compiler of their own from conda-forge.
need_targets() {
    local target root=$PWD/target/rust
    local -a missing=() lacking=()
    TARGETS_PATH=$PATH
    for target in "$@"; do
        [ -d "$(rustc --print sysroot)/lib/rustlib/$target" ] || missing+=("$target")
        [ -d "$root/lib/rustlib/$target" ] || lacking+=("rust-std-$target=1.96.0")
    done
    [ "${#missing[@]}" -gt 0 ] || return 0
    if [ "${#lacking[@]}" -gt 0 ]; then
        timeout 300 rustup target add "${missing[@]}" && return
        if ! command -v micromamba >/dev/null; then
            echo "rustup cannot add ${missing[*]}. Install micromamba, and conda-forge will serve." >&2
            return 1
        fi
        local verb=create
        [ ! -d "$root/conda-meta" ] || verb=install
        micromamba "$verb" -y -q -p "$root" -c conda-forge rust=1.96.0 "${lacking[@]}" >&2
    fi
    TARGETS_PATH=$root/bin:$PATH
}
