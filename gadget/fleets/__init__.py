"""The audit of games with gentle costs, which needs no search and so takes any number of trips."""
