"""An interior-point method on edge flows, for games on which shifting flow between paths crawls.

That happens where trips must trade places on a steep edge, as near a capacity, and where one trip
needs hundreds of paths, as on a grid. Newton's method moves all flows at once.
"""
