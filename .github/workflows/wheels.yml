# Builds a wheel for each system, tries it, and keeps it as an artifact. It publishes nothing.
name: Wheels

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}

env:
  RUSTUP_TOOLCHAIN: "1.95"
  MATURIN: maturin>=1.8,<2

defaults:
  run:
    shell: bash

jobs:
  wheel:
    name: Wheel for ${{ matrix.name }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: linux-x86_64, runner: ubuntu-24.04 }
          - { name: linux-aarch64, runner: ubuntu-24.04-arm }
          - { name: macos-x86_64, runner: macos-15-intel }
          - { name: macos-arm64, runner: macos-15 }
          - { name: windows-x86_64, runner: windows-2025 }
    steps:
      - name: Keep line ends as they are committed
        run: git config --global core.autocrlf false
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - uses: actions/setup-python@5fda3b95a4ea91299a34e894583c3862153e4b97 # v7.0.0
        with:
          python-version: "3.12"
      - name: Install Rust
        run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal

      - name: Build against an old glibc, so that the wheel runs on old systems too
        if: runner.os == 'Linux'
        run: |
          docker run --rm --env MATURIN --workdir /project \
            --volume "$PWD:/project" --volume "$(rustc --print sysroot):/rust:ro" \
            "quay.io/pypa/manylinux_2_28_$(uname -m)" bash -ec '
              export PATH="/rust/bin:/opt/python/cp312-cp312/bin:$PATH"
              pip install "$MATURIN"
              maturin build --profile dist --out dist --compatibility manylinux_2_28
            '
      - name: Build
        if: runner.os != 'Linux'
        run: |
          python -m pip install "$MATURIN"
          maturin build --profile dist --out dist

      - name: Try the wheel outside the checkout
        working-directory: ${{ runner.temp }}
        run: |
          python -m pip install --no-index --find-links "$GITHUB_WORKSPACE/dist" prose-host
          for plugin in house.toml house.py acme; do
            prose new "$plugin"
            prose test "$plugin"
          done
          mkdir -p project/app
          printf 'a = 1\nlong = 2\n' > project/app/main.py
          prose format project
          grep 'a    = 1' project/app/main.py

      - uses: actions/upload-artifact@cf430e030ddbb5b0abf93d22962f4752f3646cd9 # v7.0.2
        with:
          name: wheel-${{ matrix.name }}
          path: dist/*.whl
          if-no-files-found: error
