"""How the tables of best codes, best profiles and smallest fields follow from the codes, bounds and searches."""
