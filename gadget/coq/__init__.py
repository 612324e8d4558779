"""Write a game's equilibria, and evidence for them, in the form that certificates/coq checks.

Nothing here is trusted. A fault makes Coq reject the evidence, or shows in the theorem's statement.
"""
