PYTHON ?= python3
CORES ?= all
BIN := $(CURDIR)/.venv/bin
# Each target installs only what it needs.
READY := .venv/.ready
FOR_TESTS := $(READY)-test
FOR_LINT := $(READY)-lint
# ARGS=--raw shows Snakemake's own output.
RUN := "$(BIN)/b3vol" run --cores $(CORES) $(ARGS)

.PHONY: results replicate full test lint check snapshot bench compare settings examples pins

results: $(READY) ## the offline demo
	@$(RUN)

replicate: $(READY) ## the papers on real data
	@$(RUN) --configfile config/b3.yaml

full: $(READY) ## simulated data at the papers' size
	@$(RUN) --configfile config/full.yaml

test: $(FOR_TESTS)
	@# A third worker fills the time in which whole runs wait.
	"$(BIN)/pytest" -n 3 --dist loadgroup

lint: $(FOR_LINT)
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

bench: $(FOR_TESTS) ## speed and memory against their targets; PARTS=kernels runs one part
	"$(BIN)/python" -m benchmarks $(PARTS)

compare: $(READY)-compare ## the figures of risk against other methods, in docs/risk-evidence.md
	"$(BIN)/python" -m benchmarks.risk

settings: $(READY) ## the schema and the generated pages, from the typed settings and the catalogs
	"$(BIN)/python" tools/settings_reference.py

examples: $(FOR_TESTS) ## the example files, and the notebooks' stored outputs
	"$(BIN)/python" examples/make.py

PIN := "$(BIN)/uv" pip compile pyproject.toml --universal --python-version 3.11 --no-header --no-annotate --quiet

pins: $(READY)-dev ## envs/requirements.txt, and from it the conda environment
	$(PIN) --extra dev -o envs/requirements.txt
	$(PIN) -c envs/requirements.txt -o .venv/pins.txt
	{ sed '/- pip:/q' envs/b3vol.yaml; sed 's/.*/      - "&"/' .venv/pins.txt; } > envs/new
	mv envs/new envs/b3vol.yaml

$(READY): envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "b3vol needs Python 3.11 or later: make PYTHON=...")'
	@$(PYTHON) envs/install.py
	@touch $@

$(READY)-%: $(READY)
	@"$(BIN)/python" envs/install.py $*
	@touch $@
