"""The families and the scheme's arithmetic in plain Python, from the docs alone.

It shares no code with the package. Each walk says where one amplitude goes. Run as a script, it
prints tests/vectors/schemes.json.
"""

import json
import math
from itertools import product

import mpmath


def cos_sin(angle):
    with mpmath.workprec(300):
        for exact in (mpmath.pi / 4, mpmath.pi / 3):
            angle = exact if abs(angle - exact) <= 1e-15 else angle
        return float(mpmath.cos(angle)), float(mpmath.sin(angle))


def toss(angle, side):
    cos, sin = cos_sin(angle)
    return list(enumerate([(cos, sin), (sin, -cos)][side]))


def root(power, order):
    """From the nearest of the four half axes."""
    axis = min(range(5), key=lambda axis: abs(4 * power - axis * order))
    offset = 4 * power - axis * order
    cos, sin = cos_sin(abs(offset) * math.pi / (2 * order))
    return complex(cos, math.copysign(sin, offset)) * [1, 1j, -1, -1j][axis % 4]


def grover(size, side):
    return [(out, (2 - size * (out == side)) / size) for out in range(size)]


def ring(nodes=17, thetas=(0.625, 1.125)):
    def step(choice, x, side):
        return [(x + 1 - 2 * out, out, weight) for out, weight in toss(thetas[choice], side)]

    return nodes, 2, len(thetas), step, cos_sin(0.375)


def dense_coding(nodes=33):
    return ring(nodes, (0.5, 0.75, 0.875, 1.125))


def swapped_coins(nodes=33):
    half = ring(nodes)[3]

    def step(bit, x, side):
        return [
            (z, out, a * b)
            for y, mid, a in half(bit, x, side)
            for z, out, b in half(1 - bit, y, mid)
        ]

    return nodes, 2, 2, step, cos_sin(0.375)


def broken_line(nodes=37):
    def step(bit, x, side):
        for out, weight in toss(0.625, side):
            is_broken = (x - out) % nodes % 3 == bit
            yield (x, 1 - out, weight) if is_broken else (x + 1 - 2 * out, out, weight)

    return nodes, 2, 2, step, cos_sin(0.375)


def torus(nodes=5):
    def step(bit, site, side):
        (x, y), theta = divmod(site, nodes), (0.625, 1.125)[bit]
        for mid, a in toss(theta, side):
            for out, b in toss(theta, mid):
                yield (x + 1 - 2 * mid) % nodes * nodes + (y + 1 - 2 * out) % nodes, out, a * b

    return nodes**2, 2, 2, step, cos_sin(0.375)


def johnson(nodes=15):
    degree = nodes - 1

    def step(bit, x, side):
        roots = [root(out * side % degree, degree) for out in range(degree)]
        fourier = [complex(z.real / degree**0.5, z.imag / degree**0.5) for z in roots]
        for out, weight in enumerate(fourier) if bit else grover(degree, side):
            y = x + out + 1
            yield y, (x - y) % nodes - 1, weight

    return nodes, degree, 2, step, cos_sin(0.375)


def two_particles(nodes=5):
    def step(bit, site, side):
        x, y = divmod(site, nodes)
        apart = [
            (2 * i + j, a * b) for i, a in toss(0.625, side // 2) for j, b in toss(1.125, side % 2)
        ]
        for out, weight in grover(4, side) if bit else apart:
            yield (
                (x + 1 - out // 2 * 2) % nodes * nodes + (y + 1 - out % 2 * 2) % nodes,
                out,
                weight,
            )

    return nodes**2, 4, 2, step, [a * b for a, b in product(cos_sin(0.375), cos_sin(0.875))]


def lively(nodes=33):
    def step(bit, x, side):
        return [(x + (1, -1, 2 * bit)[out], out, weight) for out, weight in grover(3, side)]

    return nodes, 3, 2, step, [1 / math.sqrt(3)] * 3


def memory(nodes=33, lengths=(1, 2)):
    depth = max(lengths)

    def step(bit, x, index):
        *past, side = map(int, f"{index:0{depth + 1}b}")
        length = lengths[bit]
        for out, weight in toss((math.pi / 4, math.pi / 3)[bit], side):
            now = past[length - 1] if out else 1 - past[length - 1]
            digits = [now, *past[: length - 1], *past[length:], out]
            yield x + 2 * now - 1, int("".join(map(str, digits)), 2), weight

    return nodes, 2 << depth, 2, step, [0, 0, *cos_sin(math.pi / 4)]


def hexdigest(walk, bits, bits_per_node):
    nodes, width, count, step, start = walk
    matrices = [[[] for _ in range(nodes * width)] for _ in range(count)]
    for choice, x, side in product(range(count), range(nodes), range(width)):
        for y, out, weight in step(choice, x, side):
            row = matrices[choice][y % nodes * width + out]
            row.append((x * width + side, complex(weight).real, complex(weight).imag))
    state = [(value, 0.0) for value in [*start, *[0.0] * (nodes * width - len(start))]]
    group = count.bit_length() - 1
    for first in range(0, len(bits), group):
        old, state = state, []
        for row in matrices[int(bits[first : first + group].ljust(group, "0"), 2)]:
            re = im = 0.0
            for column, a, b in row:
                x, y = old[column]
                re, im = re + a * x - b * y, im + b * x + a * y
            state.append((re, im))
    digest = 0
    for node in range(nodes):
        share = 0.0
        for re, im in state[node * width : (node + 1) * width]:
            share = share + re * re + im * im
        digest = digest << bits_per_node | int(share * 1e8) % (1 << bits_per_node)
    return digest.to_bytes((nodes * bits_per_node + 7) // 8).hex()


def message(length):
    """So many bits of the bytes 0, 1, ... 250, 0, ..., from the byte 77 on."""
    return "".join(f"{(77 + index) % 251:08b}" for index in range(length // 8 + 1))[:length]


BITS_PER_NODE = {
    **dict.fromkeys([ring, johnson], 13),
    **dict.fromkeys([dense_coding, swapped_coins, broken_line, torus, lively, memory], 8),
    two_particles: 5,
}

if __name__ == "__main__":
    members = [(family, {}) for family in BITS_PER_NODE]
    members += [(family, {"nodes": 9}) for family in BITS_PER_NODE]
    members += [(memory, {"lengths": lengths}) for lengths in [(1, 1), (3, 1), (2, 4)]]
    cases = [
        json.dumps(
            {
                "family": family.__name__,
                "settings": settings,
                "bits": length,
                "digest": hexdigest(family(**settings), message(length), BITS_PER_NODE[family]),
            }
        )
        for family, settings in members
        for length in ([99] if settings else [0, 1, 99, 20_000])
    ]
    about = json.dumps("From tests/python/reference_schemes.py, which defines the messages too.")
    print(f'{{"about": {about}, "cases": [', ",\n".join(cases), "]}", sep="\n")
