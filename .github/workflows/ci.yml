name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

env:
  MACROBELIEFS_OFFLINE: "1"

jobs:
  everything:
    name: Linters and all tests
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
      - name: Install LaTeX, for the tests of the tables
        run: |
          sudo apt-get update
          sudo apt-get install --yes --no-install-recommends texlive-latex-base texlive-latex-recommended
      - run: python dev.py lint
      - run: python dev.py test

  systems:
    name: ${{ matrix.system }}, Python ${{ matrix.python }}
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          cache: pip
      - run: python dev.py quick
      - name: Run the workflow, and `compare` from a wheel
        if: ${{ !cancelled() }}
        run: python dev.py test tests/workflow/test_runs.py tests/workflow/test_crashes.py tests/comparison/test_compare.py

  lowest:
    name: The lowest declared versions
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: |
          pip install uv
          uv venv --seed
          uv pip install --resolution lowest-direct --editable .
          uv pip install hatchling hypothesis openpyxl pytest pytest-xdist statsmodels
      - run: .venv/bin/pytest -m quick
      - run: .venv/bin/pytest tests/comparison/test_compare.py

  conda:
    name: environment.yml
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
        with:
          environment-file: environment.yml
      - run: snakemake us_zlb_nkpc --cores all --config effort=draft
        shell: bash -el {0}
