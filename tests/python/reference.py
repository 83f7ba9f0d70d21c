"""The walk as matrices, from the paper's equations 2 to 8. It shares nothing with the kernel."""

import math

import numpy as np


def direction(bit):
    """D, by equations 6 and 7."""
    matrix = np.zeros((8, 8), int)
    for j in range(8):
        if bit == 0:
            target = 4 * ((j - j % 4) // 4 ^ j % 2 ^ 1) + j % 4
        else:
            target = 4 * ((j % 4 - j % 2) // 2 ^ j % 2 ^ 1) + (j - j % 4) // 2 + j % 2
        matrix[target, j] = 1
    return matrix


def shift(nodes):
    """S, by equation 8."""
    matrix = np.zeros((8 * nodes, 8 * nodes), int)
    for x in range(nodes):
        for j in range(8):
            matrix[8 * ((x + (j - j % 4) // 2 - 1) % nodes) + j, 8 * x + j] = 1
    return matrix


def step(nodes, bit, cos, sin):
    """U, by equations 2 to 4."""
    coin = np.array([[cos, sin], [sin, -cos]], float)
    return shift(nodes) @ np.kron(np.eye(nodes), direction(bit)) @ np.kron(np.eye(4 * nodes), coin)


def amplitudes(nodes, bits, theta0=math.pi / 4, theta1=math.pi / 3, alpha=math.pi / 4):
    steps = [step(nodes, bit, math.cos(t), math.sin(t)) for bit, t in enumerate([theta0, theta1])]
    state = np.zeros(8 * nodes)
    state[2:4] = math.cos(alpha), math.sin(alpha)
    for bit in bits:
        state = steps[int(bit)] @ state
    return state.reshape(nodes, 8)


def exact_digests(params, bit_strings):
    """For the paper's angles, with no rounding error at all.

    An amplitude is (a + b√3) / √2^k with integers a and b, which doubles hold exactly while small.
    """
    nodes = params.nodes
    hadamard, cosine, sine = step(nodes, 0, 1, 1), step(nodes, 1, 1, 0), step(nodes, 1, 0, 1)
    for bits in bit_strings:
        a, b, k = np.zeros(8 * nodes), np.zeros(8 * nodes), 1
        a[2:4] = 1
        for bit in bits:
            if bit == "0":
                a, b, k = hadamard @ a, hadamard @ b, k + 1
            else:
                a, b, k = cosine @ a + 3 * (sine @ b), cosine @ b + sine @ a, k + 2
        digest = 0
        for row_a, row_b in zip(a.reshape(-1, 8), b.reshape(-1, 8), strict=True):
            rational = int(row_a @ row_a + 3 * row_b @ row_b) * 10**params.digits
            of_root = int(2 * row_a @ row_b) * 10**params.digits
            floor = math.isqrt(3 * of_root**2)
            block = (rational + (floor if of_root >= 0 else -floor - 1)) >> k
            digest = digest << params.bits_per_node | block % 2**params.bits_per_node
        yield digest.to_bytes(params.digest_size)
