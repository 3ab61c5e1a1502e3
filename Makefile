PYTHON ?= python3
# On a cluster, `make install EXTRAS=test` leaves out the MPICH wheel, so that the site's MPI is used.
EXTRAS ?= docs,gis,mpich,parquet,test
export PATH := $(CURDIR)/.venv/bin:$(PATH)

.PHONY: install demo test lint docs

install: .venv/installed

.venv/installed: pyproject.toml
	test -x .venv/bin/python || $(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet --disable-pip-version-check --editable '.[$(EXTRAS)]'
	touch $@

demo: install
	rm -rf outputs/quickstart
	env mpirun -n 4 python -m runner configs/quickstart.yaml

test: install
	.venv/bin/python -m pytest --numprocesses=2 --dist=worksteal

lint: install
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/lint-imports --no-cache

docs: install
	.venv/bin/mkdocs build --strict
