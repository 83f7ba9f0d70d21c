"""Our own members of the families that Zhou and Lu compare. None is a published scheme.

Their seven papers could not be read. Each function reads like its formula: copy and change one.
"""

import math
from typing import Unpack

import numpy as np

from .._native import check_limits, cos_sin
from ._family import Cut, family, within_limits
from ._integers import count, integers
from ._operator import Operator, kron
from ._pieces import coin, fourier, grover, identity, permutation, shift, state
from ._scheme import Scheme

# Python reads a literal in whatever rounding mode it is imported in. So every default angle is an
# exact binary fraction, or is within 1e-15 of pi/4 or pi/3 and stands for that.
_PI_4, _PI_3 = math.pi / 4, math.pi / 3


def _step(nodes: int, theta: float) -> Operator:
    """The plain walk on a ring: amplitude 0 goes on to the next node, and 1 goes back."""
    return shift(nodes, [1, -1]) @ kron(identity(nodes), coin(theta))


@family(bits_per_node=13)
def ring(
    *,
    nodes: int = 17,
    theta0: float = 0.625,
    theta1: float = 1.125,
    alpha: float = 0.375,
    **cut: Unpack[Cut],
) -> Scheme:
    """A bit picks one of two coins on a ring. Ours, in the family of Yang18-221."""
    steps = [_step(nodes, theta) for theta in (theta0, theta1)]
    return Scheme(steps, state(nodes, cos_sin(alpha)), nodes, **cut)


@family(bits_per_node=8)
@within_limits(axes=1)
def dense_coding(
    *,
    nodes: int = 33,
    theta0: float = 0.5,
    theta1: float = 0.75,
    theta2: float = 0.875,
    theta3: float = 1.125,
    alpha: float = 0.375,
    **cut: Unpack[Cut],
) -> Scheme:
    """Two bits pick one of four coins on a ring. Ours, in the family of Yang18-264."""
    steps = [_step(nodes, theta) for theta in (theta0, theta1, theta2, theta3)]
    return Scheme(steps, state(nodes, cos_sin(alpha)), nodes, **cut)


@family(bits_per_node=8)
@within_limits(axes=1)
def swapped_coins(
    *,
    nodes: int = 33,
    theta0: float = 0.625,
    theta1: float = 1.125,
    alpha: float = 0.375,
    **cut: Unpack[Cut],
) -> Scheme:
    """Two coins take turns on a ring, and a bit picks the first. Ours, in Yang19-264's family."""
    first, second = _step(nodes, theta0), _step(nodes, theta1)
    return Scheme([second @ first, first @ second], state(nodes, cos_sin(alpha)), nodes, **cut)


@family(bits_per_node=8)
def broken_line(
    *,
    nodes: int = 37,
    period: int = 3,
    theta: float = 0.625,
    alpha: float = 0.375,
    **cut: Unpack[Cut],
) -> Scheme:
    """A ring with broken links, which turn the walker back. Ours, in the family of Yang21-296.

    The link from node x to x + 1 is broken when x % period equals the message bit.
    """
    period, steps = count("period", period, 2), []
    for bit in (0, 1):
        plain, targets = _step(nodes, theta), np.arange(2 * nodes)
        # The two that have crossed a broken link trade places: each is back, and turned round.
        links = np.arange(bit, nodes, min(period, nodes))
        went_on, went_back = 2 * ((links + 1) % nodes), 2 * links + 1
        targets[went_on], targets[went_back] = went_back, went_on
        steps.append(permutation(targets) @ plain)
    return Scheme(steps, state(nodes, cos_sin(alpha)), nodes, **cut)


@family(bits_per_node=8)
@within_limits(axes=2)
def torus(
    *,
    nodes: int = 5,
    theta0: float = 0.625,
    theta1: float = 1.125,
    alpha: float = 0.375,
    **cut: Unpack[Cut],
) -> Scheme:
    """Coin, shift along x, coin, shift along y, on a torus with `nodes` each way. A bit picks the
    coin. Ours, in the family of Li18-200."""
    along_x = shift(nodes**2, [nodes, -nodes])  # (x, y) is x * nodes + y.
    along_y = kron(identity(nodes), shift(nodes, [1, -1]))
    coins = [kron(identity(nodes**2), coin(theta)) for theta in (theta0, theta1)]
    steps = [along_y @ toss @ along_x @ toss for toss in coins]
    return Scheme(steps, state(nodes**2, cos_sin(alpha)), nodes**2, **cut)


@family(bits_per_node=13)
def johnson(*, nodes: int = 15, alpha: float = 0.375, **cut: Unpack[Cut]) -> Scheme:
    """The complete graph, which is the Johnson graph J(nodes, 1). A bit picks Grover's or Fourier's
    coin. Ours, in the family of Cao18-195."""
    edges = count("nodes", nodes, 3) - 1  # Edge j of node x leads to x + j + 1.
    check_limits(amplitudes=nodes * edges)
    check_limits(nonzeros=2 * nodes * edges**2)
    turn_round = kron(identity(nodes), permutation(range(edges - 1, -1, -1)))
    move = turn_round @ shift(nodes, range(1, nodes))
    steps = [move @ kron(identity(nodes), toss) for toss in (grover(edges), fourier(edges))]
    return Scheme(steps, state(nodes, [*cos_sin(alpha), *[0] * (edges - 2)]), nodes, **cut)


@family(bits_per_node=5)
@within_limits(axes=2)
def two_particles(
    *,
    nodes: int = 5,
    theta0: float = 0.625,
    theta1: float = 1.125,
    alpha: float = 0.375,
    beta: float = 0.875,
    **cut: Unpack[Cut],
) -> Scheme:
    """Two walkers on one ring. Ours, in the family of Yang16-128.

    On a 0 bit each tosses its own coin. On a 1 bit they share Grover's coin, which entangles them.
    The digest has a block for each pair of positions.
    """
    first = shift(nodes**2, [nodes, nodes, -nodes, -nodes])
    second = kron(identity(nodes), shift(nodes, [1, -1, 1, -1]))
    coins = [kron(coin(theta0), coin(theta1)), grover(4)]
    steps = [second @ first @ kron(identity(nodes**2), toss) for toss in coins]
    start = state(nodes**2, [a * b for a in cos_sin(alpha) for b in cos_sin(beta)])
    return Scheme(steps, start, nodes**2, **cut)


@family(bits_per_node=8)
@within_limits(axes=1)
def lively(*, nodes: int = 33, tau0: int = 0, tau1: int = 2, **cut: Unpack[Cut]) -> Scheme:
    """Grover's coin, and then moves of +1, -1 and tau on a ring, where a bit picks tau. Ours, in
    the family of the lively walks that came after the paper."""
    toss = kron(identity(nodes), grover(3))
    steps = [shift(nodes, [1, -1, tau]) @ toss for tau in (tau0, tau1)]
    return Scheme(steps, state(nodes, [1 / math.sqrt(3)] * 3), nodes, **cut)


@family(bits_per_node=8)
def memory(
    *,
    lengths: tuple[int, int] = (1, 2),
    nodes: int = 33,
    theta0: float = _PI_4,
    theta1: float = _PI_3,
    alpha: float = _PI_4,
    **cut: Unpack[Cut],
) -> Scheme:
    """QHFM with any two memory lengths, in our own generalisation. (1, 2) is QHFM to the last bit.

    With a memory of r, the walker repeats the direction that it took r steps ago if the coin shows
    1, and reverses it if not. The step leaves older directions in memory as they were.
    """
    given = integers("lengths", lengths).tolist()
    if len(given) != 2 or not 1 <= min(given) <= max(given) <= 19:
        raise ValueError(f"lengths must be two numbers from 1 to 19, not {lengths}")
    # An amplitude's index has the directions, the latest first, and then the coin.
    width = 2 << max(given)
    check_limits(amplitudes=count("nodes", nodes) * width)
    index, steps = np.arange(width), []
    move = shift(nodes, [-1] * (width // 2) + [1] * (width // 2))
    for length, theta in zip(given, (theta0, theta1), strict=True):
        recent, rest = np.divmod(index, width >> length)
        direction = (recent ^ index ^ 1) & 1
        turn = permutation((direction << length - 1 | recent >> 1) * (width >> length) + rest)
        steps.append(move @ kron(identity(nodes), turn @ kron(identity(width // 2), coin(theta))))
    return Scheme(steps, state(nodes, [0, 0, *cos_sin(alpha), *[0] * (width - 4)]), nodes, **cut)
