# Tests on the three systems, and publishes a release for a tag such as v0.2.0. The work is in the scripts of .ci/.
# This file passes actionlint, and has never run.
name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    # The scripts install Debian's packages. Wine needs `setarch`, which a container's default filter refuses.
    container:
      image: rust:1.95-bookworm
      options: --init --security-opt seccomp=unconfined
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: .ci/run

  others:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup default 1.95
      - run: cargo test --workspace --locked --no-fail-fast

  dist:
    if: github.ref_type == 'tag'
    runs-on: ubuntu-latest
    container: rust:1.95-bookworm
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: .ci/dist
      - uses: actions/upload-artifact@v4
        with:
          name: dist
          path: target/dist/*.*

  release:
    needs: [linux, others, dist]
    runs-on: macos-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: dist
          path: target/dist
      - run: rustup default 1.95
      - run: .ci/dist-macos
      - run: gh release create "$GITHUB_REF_NAME" --generate-notes target/dist/*.*
        env:
          GH_TOKEN: ${{ github.token }}
