# This workflow has not run yet.
name: wheels

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  wheel:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, macos-15-intel, windows-2025]
        # The abi3 wheel is built on 3.11. A free-threaded Python needs a wheel for its version.
        python: ["3.11", "3.14t", "3.15t"]
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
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
      - name: Try the free-threaded wheel
        # The rest of the suite needs libraries that may lack such wheels.
        if: endsWith(matrix.python, 't')
        run: |
          python -m pip install dist/*.whl mpmath==1.4.1 pytest==9.2.0 pytest-timeout==2.4.0
          python -m pytest tests/python/test_{digests,batch,concurrency,state}.py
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

  sdist:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - uses: PyO3/maturin-action@v1
        with:
          maturin-version: v1.16.0
          command: sdist
          args: --out dist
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
