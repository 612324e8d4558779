# Builds the whole library. An exported folder's own Makefile builds the part that it needs.
SOURCES := $(wildcard *.v */*.v)

# From version 9 on, Coq is called Rocq, and may have the one command `rocq`.
COQC := $(if $(shell command -v coqc),coqc,rocq compile)
COQDEP := $(if $(shell command -v coqc),coqdep,rocq dep)

all: $(SOURCES:.v=.vo)

%.vo: %.v
	$(COQC) -q -noglob -R . Asrg $<

dependencies.mk: $(SOURCES)
	$(COQDEP) -R . Asrg $(SOURCES) > $@

include dependencies.mk

.PHONY: all
.DELETE_ON_ERROR:
