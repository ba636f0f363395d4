"""Users' own functions of real and whole numbers, within bounds."""
