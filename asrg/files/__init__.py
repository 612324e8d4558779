"""Games and flows to and from files, tables and graphs."""
