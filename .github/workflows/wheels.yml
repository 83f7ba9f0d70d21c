# This workflow has not run yet. docs/releasing.md has the set-up that publishing needs.
name: wheels

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  wheel:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, macos-15-intel, windows-2025]
        # The abi3 wheel is built on 3.11. A free-threaded Python needs a wheel for its version.
        python: ["3.11", "3.14t", "3.15t"]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - uses: PyO3/maturin-action@v1
        with:
          maturin-version: v1.16.0
          args: --release --locked --out dist --interpreter ${{ matrix.python }}
          manylinux: auto
      - name: Test the free-threaded wheel
        # The rest of the suite needs libraries that may lack such wheels.
        if: endsWith(matrix.python, 't')
        run: |
          python -m pip install "pip>=25.1"
          python -m pip install --group=test-runner dist/*.whl
          python -m pytest tests/python/{core,schemes,cli/sums}
      - name: Test the wheel
        if: matrix.python == '3.11'
        run: |
          python -m pip install "pip>=25.1"
          python -m pip install --group=test dist/*.whl
          python -m pytest tests/python
      - name: Test the crate
        if: matrix.python == '3.11'
        run: cargo test --locked --features=digest,rayon --target-dir "$RUNNER_TEMP/target"
      - uses: actions/upload-artifact@v6
        with:
          name: wheel-${{ matrix.runner }}-${{ matrix.python }}
          path: dist

  musl:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, cpu: x86_64 }
          - { runner: ubuntu-24.04-arm, cpu: aarch64 }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v5
      - uses: PyO3/maturin-action@v1
        with:
          maturin-version: v1.16.0
          target: ${{ matrix.cpu }}-unknown-linux-musl
          args: --release --locked --out dist
          manylinux: musllinux_1_2
      # Not a later Python, which would never end a daemon thread in the tests of exit.
      - name: Test the wheel on Alpine
        run: |
          docker run --rm --volume "$PWD:/project" --workdir /project python:3.12-alpine sh -ec '
            pip install "pip>=25.1"
            pip install --group=test-runner dist/*.whl
            python -m pytest -p no:cacheprovider tests/python/core tests/python/schemes'
      - uses: actions/upload-artifact@v6
        with:
          name: wheel-musl-${{ matrix.cpu }}
          path: dist

  sdist:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - uses: PyO3/maturin-action@v1
        with:
          maturin-version: v1.16.0
          command: sdist
          args: --out dist
      - name: Install it, and run the tests that it holds
        run: |
          python -m pip install "pip>=25.1"
          python -m pip install --group=test dist/*.tar.gz
          tar -xf dist/*.tar.gz -C "$RUNNER_TEMP"
          cd "$RUNNER_TEMP"/qhfm_rs-*/
          python -m pytest tests/python
      - uses: actions/upload-artifact@v6
        with:
          name: sdist
          path: dist

  minimum-rust:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install 1.89 --profile minimal
      - run: cargo +1.89 check --locked --all-features

  ready-to-publish:
    if: github.event_name == 'push' && startsWith(github.ref, 'refs/tags/v')
    needs: [wheel, musl, sdist, minimum-rust]
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - name: Check that the tag names this version
        run: |
          version=$(cargo metadata --no-deps --format-version 1 | jq -r '.packages[0].version')
          test "$GITHUB_REF_NAME" = "v$version"
      - run: cargo package --locked

  pypi:
    needs: ready-to-publish
    runs-on: ubuntu-24.04
    environment: pypi
    permissions:
      id-token: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          path: dist
          merge-multiple: true
      - uses: pypa/gh-action-pypi-publish@release/v1

  crates-io:
    needs: ready-to-publish
    runs-on: ubuntu-24.04
    environment: crates-io
    permissions:
      contents: read
      id-token: write
    steps:
      - uses: actions/checkout@v5
      - uses: rust-lang/crates-io-auth-action@v1
        id: token
      - run: cargo publish --locked
        env:
          CARGO_REGISTRY_TOKEN: ${{ steps.token.outputs.token }}
