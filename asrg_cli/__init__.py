"""The `asrg` command: arguments, tables and pictures. The mathematics is in the other packages."""
