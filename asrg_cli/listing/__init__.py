"""The rows and columns by which results are listed, on pages and in pictures, CSV and JSON."""
