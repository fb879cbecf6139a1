"""The search for optimum distance profiles, and for the best codes that have them.

The column distances d_0 to d_J depend only on the blocks P_0 to P_J of a systematic encoder [I | P(D)], whatever the
degree of the code. `walk` lists those blocks, with the light `words` of each and without the images under `symmetry`.
`realisation` turns blocks into a code, and `encoders` looks among all codes of one degree that have them.
"""
