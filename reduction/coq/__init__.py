"""The reduction as theorems in Coq, on top of the export of a gadget's equilibria."""
