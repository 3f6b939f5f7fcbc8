# shellcheck shell=bash
# Sourced by the other scripts. Each `need_*` installs one tool if it is missing, and says so.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
CACHE=${PULSEMAX_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/pulsemax}
WASM=wasm32-unknown-unknown
mkdir -p "$CACHE"
cd "$ROOT" || exit 1

say() { printf '==> %s\n' "$*" >&2; }
fail() { printf 'error: %s\n' "$*" >&2; exit 1; }
have() { command -v "$1" >/dev/null 2>&1; }

apt_install() {
    have apt-get || fail "please install these with your package manager, then run again: $*"
    local sudo=()
    [ "$(id -u)" = 0 ] || sudo=(sudo)
    say "Installing Debian packages: $*"
    "${sudo[@]}" apt-get update -qq
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@" >/dev/null
}

need_command() { have "$1" || apt_install "${@:2}"; }

need_rust() {
    need_command cc build-essential
    need_command cargo rustc-web cargo-web rust-web-clippy rustfmt-web
}

need_lints() {
    cargo clippy --version >/dev/null 2>&1 && cargo fmt --version >/dev/null 2>&1 && return
    say "Installing clippy and rustfmt"
    rustup component add clippy rustfmt
}

# Debian ships the standard library's source but no current wasm32 build of it, so it is built
# once into a sysroot of our own.
build_debian_sysroot() {
    local packages=(rustc-web cargo-web rust-web-src rust-web-clippy lld-22 rust-web-llvm)
    dpkg -s "${packages[@]}" >/dev/null 2>&1 || apt_install "${packages[@]}"
    say "Building the wasm32 standard library into $CACHE (about a minute)"
    local crate lib="$CACHE/sysroot/lib/rustlib/$WASM/lib"
    crate=$(mktemp -d)
    printf '[package]\nname = "empty"\nedition = "2021"\n[lib]\npath = "lib.rs"\n' >"$crate/Cargo.toml"
    : >"$crate/lib.rs"
    (cd "$crate" && PATH=/usr/bin:$PATH RUSTC_BOOTSTRAP=1 RUSTFLAGS=-Cembed-bitcode=yes \
        cargo build --quiet --release --target-dir target --target $WASM -Zbuild-std=std,panic_abort)
    rm -rf "$CACHE/sysroot"
    mkdir -p "$lib"
    find "$crate/target/$WASM/release/deps" \( -name '*.rlib' -o -name '*.rmeta' \) ! -name 'libempty*' \
        -exec cp {} "$lib" \;
    rm -rf "$crate"
    /usr/bin/rustc --version >"$CACHE/sysroot/built-by"
}

# Sets WASM_PATH and WASM_FLAGS for `for_wasm`.
need_wasm_target() {
    need_rust
    WASM_PATH=
    # Flags from the environment replace those of the configuration, so they start from them.
    read -ra WASM_FLAGS < <(sed -n 's/^rustflags = \[\(.*\)\]/\1/p' .cargo/config.toml | tr -d '",')
    [ -d "$(rustc --print target-libdir --target $WASM)" ] && return
    if [ "$(cat "$CACHE/sysroot/built-by" 2>/dev/null)" != "$(/usr/bin/rustc --version 2>/dev/null || echo none)" ]; then
        say "Installing the $WASM target"
        have rustup && rustup target add $WASM 2>/dev/null && return
        say "rustup cannot supply it; using Debian's Rust instead"
        have dpkg || fail "install Rust with rustup, run 'rustup target add $WASM', then run again"
        build_debian_sysroot
    fi
    WASM_PATH=/usr/bin:
    WASM_FLAGS+=("--sysroot=$CACHE/sysroot")
}

# Runs a command that builds for the browser. It has a target folder of its own because it may use another compiler.
for_wasm() {
    # The remapping keeps the builder's paths out of the published files.
    local flags=("${WASM_FLAGS[@]}" "--remap-path-prefix=${CARGO_HOME:-$HOME/.cargo}=cargo")
    flags+=("--remap-path-prefix=${RUSTUP_HOME:-$HOME/.rustup}=rustup")
    PATH=$WASM_PATH$PATH CARGO_TARGET_DIR=$ROOT/target/web \
        CARGO_ENCODED_RUSTFLAGS=$(IFS=$'\x1f' && echo "${flags[*]}") "$@"
}

# The command must match the library in Cargo.lock exactly.
need_wasm_bindgen() {
    local version
    version=$(sed -n '/^name = "wasm-bindgen"$/{n;s/version = "\(.*\)"/\1/p;}' Cargo.lock)
    local home="$CACHE/wasm-bindgen-$version"
    if [ ! -x "$home/bin/wasm-bindgen" ]; then
        say "Installing wasm-bindgen $version into $CACHE (about two minutes)"
        CARGO_PROFILE_RELEASE_OPT_LEVEL=1 CARGO_PROFILE_RELEASE_LTO=off \
            cargo install --quiet wasm-bindgen-cli --version "$version" --bin wasm-bindgen --root "$home"
    fi
    PATH=$home/bin:$PATH
}

# wasm-opt, Playwright and the linters. `node_modules` is only a link into the cache.
need_node_packages() {
    need_command node nodejs
    need_command npm npm
    local home
    home="$CACHE/node-$(cksum <package-lock.json | cut -d' ' -f1)"
    if [ ! -e "$home/installed" ]; then
        say "Installing the npm packages into $CACHE"
        mkdir -p "$home"
        cp package.json package-lock.json "$home"
        (cd "$home" && npm ci --silent --no-audit --no-fund && touch installed)
    fi
    [ -L node_modules ] || rm -rf node_modules
    ln -sfn "$home/node_modules" node_modules
    PATH=$home/node_modules/.bin:$PATH
}

# Trunk, and all that it would otherwise download.
need_trunk() {
    local version=0.21.14
    local home="$CACHE/trunk-$version"
    need_wasm_target
    need_wasm_bindgen
    need_node_packages
    if [ ! -x "$home/bin/trunk" ] && have micromamba; then
        say "Installing Trunk $version from conda-forge into $CACHE"
        micromamba create --quiet --yes --prefix "$home" --override-channels --channel conda-forge "trunk=$version" || rm -rf "$home"
    fi
    if [ ! -x "$home/bin/trunk" ]; then
        say "Building Trunk $version into $CACHE (about five minutes; micromamba would fetch it ready built)"
        CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16 \
            cargo install --quiet --locked trunk --version $version --root "$home"
    fi
    PATH=$home/bin:$PATH
    for_wasm cargo fetch --quiet --locked
    # Trunk takes only true or false here, where the convention is any value.
    [ -z "${NO_COLOR:-}" ] || export NO_COLOR=true
}

# A virtual environment holding the given requirements file.
need_python_packages() {
    need_command python3 python3
    local home
    home="$CACHE/python-$(cksum <"$1" | cut -d' ' -f1)"
    if [ ! -e "$home/installed" ]; then
        say "Installing the Python packages of $1 into $CACHE"
        python3 -c 'import ensurepip' 2>/dev/null || apt_install python3-venv
        python3 -m venv "$home"
        "$home/bin/pip" install --quiet --disable-pip-version-check -r "$1"
        touch "$home/installed"
    fi
    PATH=$home/bin:$PATH
}

need_chromium() { [ -n "${CHROMIUM:-}" ] || need_command chromium chromium fonts-liberation; }
need_firefox() { [ -n "${FIREFOX:-}" ] || have firefox || need_command firefox-esr firefox-esr; }
need_webkit() { need_command WebKitWebDriver webkit2gtk-driver && need_command xvfb-run xvfb xauth && need_command dbus-launch dbus-x11; }
