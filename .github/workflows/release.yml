# Builds a release from a tag such as v0.2.0: the page, the HEX file, and the command for three systems.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  linux-and-windows:
    # The oldest that there is, for its glibc.
    runs-on: ubuntu-22.04
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 22
      - run: rustup update stable
      - run: |
          mkdir downloads
          ./run app --one-file -o downloads/teeter.html
          ./run firmware -o downloads/teeter.hex
          cargo xtask dist --out downloads
      - uses: actions/upload-artifact@v4
        with:
          name: linux-and-windows
          path: downloads

  macos:
    runs-on: macos-latest
    steps:
      - uses: actions/checkout@v5
      - run: |
          rustup update stable
          rustup component add rust-src
          brew tap osx-cross/avr
          brew install avr-gcc
      - run: cargo build --release --locked --package teeter --no-default-features
      - run: |
          folder=teeter-${GITHUB_REF_NAME#v}-macos-$(uname -m)
          mkdir downloads "$folder"
          cp target/release/teeter LICENSE-* "$folder"
          "$folder/teeter" app --one-file -o "$folder/teeter.html"
          "$folder/teeter" sim stand
          tar czf "downloads/$folder.tar.gz" "$folder"
      - uses: actions/upload-artifact@v4
        with:
          name: macos
          path: downloads

  publish:
    needs: [linux-and-windows, macos]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          merge-multiple: true
      - env:
          GH_TOKEN: ${{ github.token }}
        run: |
          sha256sum teeter* > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --generate-notes teeter* SHA256SUMS
