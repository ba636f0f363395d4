"""How answers for users' own functions are shown. This family has no files to read."""
