# Each target builds what it needs in .venv. Choose the interpreter with: make PYTHON=python3.12 ...
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable
LIBRARY := fluids equilibrium models comparison polynomials
LESSONS := $(wildcard notebooks/0*.ipynb notebooks/lecture.ipynb notebooks/p*/*.ipynb)

.PHONY: help reproduce lab quick test full lint site bench sweep refresh data

help:  ## list the targets
	@sed -n 's/^\([a-z]*\):.*## /\1: /p' Makefile

reproduce: .venv/course  ## run the three paper notebooks; write the figures, their data and the scorecard in figures/
	$(BIN)/eoslib reproduce

lab: .venv/course  ## open the course in JupyterLab; as root, add OPTIONS=--allow-root
	$(BIN)/eoslib lab $(OPTIONS)

# Each test process has a core to itself, so numpy's own threads would only get in the way.
quick test full: export OPENBLAS_NUM_THREADS = 1

quick: .venv/test  ## test the library alone, in about a minute
	$(BIN)/pytest --quiet --numprocesses auto --maxprocesses 4 -k "not sweep" \
		$(LIBRARY:%=tests/%) $(LIBRARY:%=eoslib/%)

# In their own order, the slowest files start early and no core is left idle at the end.
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadscope --no-loadscope-reorder

test: .venv/test  ## unit tests, papermill, and each notebook once under nbval
	$(PYTEST) -m "not full" --nbval --nbval-current-env --nbval-cell-timeout 300 \
		--nbval-sanitize-with tests/nbval.cfg tests eoslib $(LESSONS)

full: test  ## those, and then the releases' notebooks, the browser, nbgrader and LibreOffice
	$(PYTEST) -m full tests

lint: .venv/test .venv/eslint/done  ## ruff, mypy and ESLint, which needs npm
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	.venv/eslint/node_modules/.bin/eslint eoslib/course/site/scripts

site: .venv/course  ## build the course as web pages in site/, where students need nothing installed
	$(BIN)/eoslib site site --course .

bench: .venv/bench  ## speed beside other libraries, the sliders, the command line, the site and marking
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.polynomials
	$(BIN)/python -m benchmarks.interactive
	$(BIN)/eoslib site site
	$(BIN)/python -m benchmarks.site site
	$(BIN)/python -m benchmarks.marking

sweep: .venv/bench  ## over 100,000 flashes, checked; add your own gases with ANALYSES=file
	$(BIN)/python -m benchmarks.sweep $(ANALYSES)
	$(BIN)/python -m benchmarks.binaries
	$(BIN)/python -m benchmarks.charts

refresh: .venv/course  ## after a deliberate change, renew the notebooks' outputs, figures/ and the shipped copies
	$(BIN)/python -m eoslib.course.notebooks $(LESSONS)
	$(BIN)/eoslib reproduce
	rm -f eoslib/papers/shipped/*.csv
	cp $$(ls figures/*.csv | grep -v polynomials) eoslib/papers/shipped/

data: .venv/test  ## rebuild the derived files in data/
	for script in make_constants make_kij fit_coefficients make_boiling_reference; do \
		$(BIN)/python data/scripts/$$script.py || exit; done

# Start afresh if .venv was left without pip, or if PYTHON is given and is not the one that made it.
IDENTITY := -c 'import sys; print(sys.base_prefix, sys.version)'
MADE_WITH := $(shell test -x $(BIN)/pip && $(BIN)/python $(IDENTITY) 2>/dev/null)
WANTED := $(if $(filter file,$(origin PYTHON)),$(MADE_WITH),$(shell $(PYTHON) $(IDENTITY)))
ifneq ($(or $(MADE_WITH),none),$(WANTED))
.PHONY: .venv/pyvenv.cfg
endif

.venv/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=...")'
	$(PYTHON) -m venv --clear .venv

.venv/course: pyproject.toml constraints.txt .venv/pyvenv.cfg
	@echo "Installing the course in .venv; this takes a minute or two, once."
	$(INSTALL) .
	@touch $@

.venv/test .venv/bench: pyproject.toml constraints.txt .venv/pyvenv.cfg
	@echo "Installing the $(@F) tools in .venv; this takes a minute or two, once."
	$(INSTALL) '.[$(@F)]'
	@touch $@ .venv/course

.venv/eslint/done: .venv/pyvenv.cfg
	npm install --silent --ignore-scripts --prefix $(@D) eslint@10.17.0 @eslint/js@10.0.1 globals@17.15.1
	@touch $@
