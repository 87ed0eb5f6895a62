# Sourced after packages.sh. `cargo_for PLATFORM COMMAND [ARGS]` runs cargo for another platform, in $TARGET/cross.

has_standard_library() { [ -d "$(rustc --print target-libdir --target "$1")" ]; }

cargo_for() {
    local platform=$1 command=$2
    local options=(--release --locked --manifest-path "$PROJECT/Cargo.toml" --target "$platform" --target-dir "$TARGET/cross")
    has_standard_library "$platform" || rustup target add "$platform" >&2 || true
    if has_standard_library "$platform"; then
        cargo "$command" "${options[@]}" "${@:3}"
        return
    fi
    # Without rustup's download, Debian's compiler builds the standard library from its source.
    need rustc-web cargo-web rust-web-src
    RUSTC_BOOTSTRAP=1 RUSTC=/usr/bin/rustc /usr/bin/cargo "$command" -Zbuild-std=std,panic_unwind "${options[@]}" "${@:3}"
}
