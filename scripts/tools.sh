# shellcheck shell=bash
# Installs what building, testing and linting need, and says what it installs. Sourced by ./run,
# .ci/run and `cargo xtask`. With nothing missing it changes nothing and prints nothing.

cache=${XDG_CACHE_HOME:-$HOME/.cache}/teeter

say() { echo "teeter: $*" >&2; }
die() { say "$@"; exit 2; }
have() { command -v "$1" >/dev/null; }

# need_packages REASON PACKAGE...
need_packages() {
    local reason=$1 package missing=() as_root=()
    shift
    if ! have dpkg-query; then
        say "this is not Debian or Ubuntu. For $reason, install the likes of: $*"
        return
    fi
    for package in "$@"; do
        [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
            missing+=("$package")
    done
    [[ ${#missing[@]} -gt 0 ]] || return 0
    say "installing with apt, for $reason: ${missing[*]}"
    if [[ $EUID -ne 0 ]]; then
        have sudo || die "there is no sudo. As root, run: apt-get install ${missing[*]}"
        as_root=(sudo)
    fi
    "${as_root[@]}" apt-get update -qq >&2 || say "apt-get update failed; trying the lists at hand"
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 ||
        die "apt could not install: ${missing[*]}"
}

# The firmware's target has no prebuilt `core`. crates/preflight looks in the same two places.
need_rust_source() {
    local version library=lib/rustlib/src/rust/library/core
    version=$(rustc --version | cut -d' ' -f2)
    local prefix=$cache/rust-src-$version
    [[ -d $(rustc --print sysroot)/$library || -d $prefix/$library ]] && return
    say "installing rust-src, from which the firmware's \`core\` is built"
    have rustup && rustup component add rust-src >&2 && return
    have micromamba || die "could not get rust-src. Run \`rustup component add rust-src\`, or install micromamba."
    say "rustup could not; installing it from conda-forge in $prefix"
    micromamba create -y -q -p "$prefix" -c conda-forge --no-deps "rust-src=$version" >&2
}

# Cargo that can build the standard library, as the chip and the browser need.
build_std_cargo() {
    local source
    source=$cache/rust-src-$(rustc --version | cut -d' ' -f2)/lib/rustlib/src/rust/library
    if [[ -d $source ]]; then
        RUSTC_BOOTSTRAP=1 __CARGO_TESTS_ONLY_SRC_ROOT=$source cargo "$@"
    else
        RUSTC_BOOTSTRAP=1 cargo "$@"
    fi
}

# crates/preflight asks for the same version.
need_node() {
    if ! have node || ! have npm; then
        need_packages "the app" nodejs npm
    fi
    have node && have npm && [[ $(node -p 'parseInt(process.versions.node)') -ge 18 ]] && return
    die "the app needs Node.js 18 or later, with npm. Install it from https://nodejs.org."
}

need_build_tools() {
    have cargo || die "Rust is missing. Install it from https://rustup.rs, then open a new terminal."
    need_packages "the firmware and the emulator" \
        gcc-avr avr-libc build-essential pkg-config libclang-dev libelf-dev zlib1g-dev libzstd-dev
    need_rust_source
    need_node
}

# Sets $python to one that can make environments, and is new enough for MuJoCo and NumPy.
find_python() {
    for python in python3 python3.{14,13,12,11}; do
        "$python" -c 'import ensurepip, sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && return
    done
    return 1
}

need_python_interpreter() {
    find_python && return
    need_packages "Python environments" python3 python3-venv
    find_python && return
    # Ubuntu 22.04's python3 is 3.10, and it offers 3.11 beside that.
    if have apt-cache && apt-cache show python3.11-venv &>/dev/null; then
        need_packages "a Python newer than the system's" python3.11 python3.11-venv
    fi
    find_python || die "the tests need Python 3.11 or later, with venv. Install it, and put it on the PATH."
}

# need_python NAME REQUIREMENTS: puts an environment with those packages first on the PATH.
need_python() {
    local folder=$cache/python-$1
    if ! cmp -s "$2" "$folder/requirements.txt"; then
        need_python_interpreter
        say "installing with pip, in $folder: $(grep -v '^#' "$2" | xargs)"
        "$python" -m venv --clear "$folder"
        "$folder/bin/pip" install --quiet --disable-pip-version-check --requirement "$2" >&2
        cp "$2" "$folder/requirements.txt"
    fi
    export PATH=$folder/bin:$PATH
}

need_test_tools() {
    need_packages "the bootloader's tests" avrdude arduino-core-avr
    need_python_interpreter
}

need_windows_tools() {
    need_packages "the Windows archive" gcc-mingw-w64-x86-64-win32 zip
}

need_wine() {
    need_packages "trying the Windows archive" wine wine64 unzip
}
