"""Files in and out: text, numerals, tables, and each family's layouts, exports and picture."""
