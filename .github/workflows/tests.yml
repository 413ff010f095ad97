# This workflow has not been run yet. The tests are known to pass only on Linux, through .ci/run.
name: tests
on: [push, pull_request]
permissions:
  contents: read
jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.15"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
      - run: python -m pip install --constraint constraints.txt --editable ".[test]"
      - run: ruff check && ruff format --check && mypy
        if: runner.os == 'Linux'
      # The same tests as `make full`, which needs a Unix-style .venv.
      - run: >-
          python -m pytest --numprocesses auto --dist loadscope --nbval --nbval-current-env
          --nbval-cell-timeout 300 --nbval-sanitize-with tests/nbval.cfg
          tests eoslib notebooks/0*.ipynb notebooks/lecture.ipynb notebooks/p*/*.ipynb
  conda:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    defaults:
      run:
        shell: bash -el {0} # a login shell, so that the environment is active
    steps:
      - uses: actions/checkout@v7
      - uses: mamba-org/setup-micromamba@v2
        with:
          environment-file: environment.yml
      - run: eoslib reproduce --check
      - run: pytest --nbval --nbval-current-env --nbval-sanitize-with tests/nbval.cfg notebooks/0[1-9]*.ipynb
