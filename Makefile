# Short names for the tasks of dev.py, which also runs where there is no make.
PYTHON ?= python3
CORES ?= all

.PHONY: draft quick test lint pins

draft:
	$(PYTHON) dev.py draft --cores $(CORES)

quick test lint pins:
	$(PYTHON) dev.py $@
