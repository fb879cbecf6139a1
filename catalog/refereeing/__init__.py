"""Reviews codes as a referee would: a table in, and a verdict for each out."""
