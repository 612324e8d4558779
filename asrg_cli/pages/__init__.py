"""Each kind of result as a page of paragraphs and tables."""
