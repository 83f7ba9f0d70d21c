"""The search for two messages with one digest. docs/collisions.md has the method.

W(x) is the matrix of the bits x, so W(xy) = W(y) W(x). The search works on words and matrices, and
may round as it likes: only the real hash decides that a pair collides.
"""
