"""Looks for better codes, and proves that there are none.

From the user's wish down to a kernel:

- A `Target` is what `catalog search` looks for, such as a larger free distance or an MDP code.
- A `Question` asks of one cell whether some code reaches one value. Proofs are stored by their question.
- A `DistanceGoal` is what that asks of a single code: a least distance at some depth, and perhaps a type.
- A `KernelTask` is that goal for the matrices of given row degrees, in the numbers and tables that kernels take.
- A `ProofCase` is one of the cases into which an exhaustive search falls. It can be cut further, into parts.
"""
