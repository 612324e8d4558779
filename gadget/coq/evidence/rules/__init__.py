"""Each step of a certificate, as a step of certificates/coq/rules/Proofs.v."""
