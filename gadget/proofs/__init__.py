"""The steps that close a case of a proof, and the text of a certificate."""
