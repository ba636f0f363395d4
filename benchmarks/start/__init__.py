"""How soon a search begins, and what is lost by ending it early."""
