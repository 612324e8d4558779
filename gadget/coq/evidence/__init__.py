"""The data that the Coq checker tests: solutions, and proofs by cases that there are no others."""
