# Builds the library. An exported folder's own Makefile calls this one.
SOURCES := $(wildcard *.v */*.v)

all: $(SOURCES:.v=.vo)

%.vo: %.v
	coqc -q -noglob -R . Asrg $<

dependencies.mk: $(SOURCES)
	coqdep -R . Asrg $(SOURCES) > $@

include dependencies.mk

.PHONY: all
.DELETE_ON_ERROR:
