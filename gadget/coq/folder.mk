# `make` has Coq check the theorems in Result.v, and prints them with the axioms that they rest on.
# `make check` then runs coqchk, Coq's second checker, on them and on all that they use.
# Both need Coq and its Bignums library: apt install coq libcoq-bignums.
#
# To build the library only once for several folders, name one copy: make LIBRARY=../other/library
LIBRARY = library
PATHS = -R "$(LIBRARY)" Asrg
SOURCES = Result.v $(wildcard Gadget.v Evidence*.v $(LIBRARY)/*.v $(LIBRARY)/*/*.v)

# From version 9 on, Coq is called Rocq, and may have the one command `rocq`.
ifneq ($(shell command -v coqc),)
  COQC = coqc
  COQDEP = coqdep
  COQCHK = coqchk
else ifneq ($(shell command -v rocq),)
  COQC = rocq compile
  COQDEP = rocq dep
  COQCHK = rocq check
else
  $(error Coq is missing: apt install coq libcoq-bignums)
endif

# `make` fails on any axiom but these: three of Coq's real numbers, and those of its 63-bit integers.
REALS = ClassicalDedekindReals\.sig_(forall|not)_dec|FunctionalExtensionality\.functional_extensionality_dep
INTEGERS = (PrimInt63|Uint63|Uint63Axioms)\.[A-Za-z0-9_]+

theorems:
	@$(COQDEP) $(PATHS) $(SOURCES) > .dependencies.mk
	@rm -f Result.vo
	@$(MAKE) -f Makefile -f .dependencies.mk Result.vo
	@{ echo 'Require Result. Definition theorems :='; \
	   sed -nE 's/^ *(Theorem|Lemma|Corollary) +([^ :({]+).*/let _ := @Result.\2 in/p' Result.v; \
	   echo 'tt. Print Assumptions theorems.'; } > AxiomsOfResult.v
	@$(COQC) -q -noglob $(PATHS) AxiomsOfResult.v > .axioms.txt
	@rm -f AxiomsOfResult.v AxiomsOfResult.vo*
	@cat .axioms.txt
	@if grep -vE '^( |$$|Axioms:$$|Closed under the global context$$|($(REALS)|$(INTEGERS))( :|$$))' \
	  .axioms.txt >&2; then echo "Not proved: the theorems assume the above." >&2; exit 1; fi

%.vo: %.v
	$(COQC) -q -noglob $(PATHS) $<

check: theorems
	$(COQCHK) -silent -bytecode-compiler yes $(PATHS) Result

MAKEFLAGS += --no-print-directory
.PHONY: theorems check
.DELETE_ON_ERROR:
