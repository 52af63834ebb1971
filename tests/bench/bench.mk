# `make bench` times the library beside its peers. WORKLOADS=DIR replaces the generated shapes, and
# BENCH_FLAGS passes options to tests/bench/bench.py (try BENCH_FLAGS=--help).

PYTHON = python3
BENCH_VENV = $(BUILD)/bench-venv

$(BENCH_VENV)/requirements.txt: tests/bench/requirements.txt
	$(PYTHON) -m venv $(BENCH_VENV)
	$(BENCH_VENV)/bin/pip install --quiet --disable-pip-version-check -r $<
	cp $< $@

.PHONY: bench
bench: $(BUILD)/libmeshfix.so $(BENCH_VENV)/requirements.txt
	@$(BENCH_VENV)/bin/python -B tests/bench/bench.py --build $(BUILD) \
	    $(if $(WORKLOADS),--workloads '$(WORKLOADS)') $(BENCH_FLAGS)

.PHONY: picture
picture: $(BUILD)/libmeshfix.so $(BENCH_VENV)/requirements.txt
	@$(BENCH_VENV)/bin/python -B tests/bench/picture.py $(BUILD) docs/results.png
