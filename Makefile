PYTHON ?= python3
CORES ?= all
BIN := $(CURDIR)/.venv/bin
PIP := "$(BIN)/python" -m pip install --quiet --quiet --disable-pip-version-check
READY := .venv/.ready
# ARGS=--raw shows Snakemake's own output.
RUN := "$(BIN)/b3vol" run --cores $(CORES) $(ARGS)

.PHONY: results replicate full test lint check snapshot bench settings examples pins

results: $(READY) ## the offline demo
	@$(RUN)

replicate: $(READY) ## the papers on real data
	@$(RUN) --configfile config/b3.yaml

full: $(READY) ## simulated data at the papers' size
	@$(RUN) --configfile config/full.yaml

test: $(READY)
	"$(BIN)/pytest" -n 2 --dist loadgroup

lint: $(READY)
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"
	"$(BIN)/lint-imports" --no-cache
	"$(BIN)/snakemake" --lint

check: $(READY) ## clean runs, compared with results/reference/
	bash .ci/reproduce check

snapshot: $(READY) ## clean runs, saved as results/reference/
	bash .ci/reproduce refresh
	"$(BIN)/python" docs/findings/make.py

bench: $(READY) ## speed and memory against their targets; PARTS=kernels runs one part
	"$(BIN)/python" -m benchmarks $(PARTS)

settings: $(READY) ## the schema and the generated pages, from the typed settings and the catalogs
	"$(BIN)/python" -m b3vol.config.reference

examples: $(READY) ## the example files, and the notebooks' stored outputs
	"$(BIN)/python" examples/make.py

pins: ## needs uv
	uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--no-header --no-annotate --quiet -o envs/requirements.txt
	{ sed '/- pip:/q' envs/b3vol.yaml; sed 's/.*/      - "&"/' envs/requirements.txt; } > envs/new
	mv envs/new envs/b3vol.yaml

$(READY): envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "b3vol needs Python 3.11 or later: make PYTHON=...")'
	@echo "Installing the pinned libraries in .venv"
	@$(PYTHON) -m venv .venv
	@$(PIP) -r envs/requirements.txt
	@$(PIP) --no-deps --no-build-isolation --editable .
	@touch $@
