"""The default method: a search in one unknown, then a proved error bound."""
