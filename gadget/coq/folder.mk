# `make` has Coq check the theorems in Result.v, and prints them with the axioms that they rest on.
# `make check` then runs coqchk, Coq's second checker, on them and on all that they use.
# Both need Coq and its Bignums library: apt install coq libcoq-bignums.
#
# To build the library only once for several folders, name one copy: make LIBRARY=../other/library
LIBRARY = library
PATHS = -R "$(LIBRARY)" Asrg

theorems:
	@command -v coqc > /dev/null || { echo "Coq is missing: apt install coq libcoq-bignums"; exit 1; }
	$(MAKE) -C "$(LIBRARY)"
	$(MAKE) Evidence.vo
	coqc -q -noglob $(PATHS) Result.v

Evidence.vo: Evidence.v $(LIBRARY)/checker/Soundness.vo
	coqc -q -noglob $(PATHS) Evidence.v

check: theorems
	coqchk -silent -bytecode-compiler yes $(PATHS) Result

MAKEFLAGS += --no-print-directory
.PHONY: theorems check
.DELETE_ON_ERROR:
