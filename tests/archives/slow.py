"""The ε rules, written as their papers state them, in exact arithmetic."""

import math
from fractions import Fraction

from hypothesis import strategies as st


def quarters(min_size=1):
    """Points with many ties, and widths, all of which a float holds exactly."""

    def of(m):
        value = st.integers(-12, 12).map(lambda k: k / 4)
        points = st.lists(st.tuples(*[value] * m), min_size=min_size, max_size=30)
        return st.tuples(points, st.tuples(*[st.sampled_from([0.25, 0.5, 1.0, 2.0])] * m))

    return st.integers(1, 4).flatmap(of)


def no_worse(a, b):
    return all(x <= y for x, y in zip(a, b, strict=True))


def front(points):
    return {p for p in points if not any(q != p and no_worse(q, p) for q in points)}


def box(point, eps):
    return tuple(math.floor(f / e) for f, e in zip(point, eps, strict=True))


def epsilon_front(points, eps, implicit):
    """The points kept, sorted. A tie within a box goes to the smaller point."""

    def extended(point):
        if implicit:
            return *box(point, eps), 1 - sum(Fraction(f) / Fraction(e) for f, e in pairs(point))
        return box(point, eps)

    def pairs(point):
        return zip(point, eps, strict=True)

    def from_corner(point):
        return 0 if implicit else sum((Fraction(f) % Fraction(e)) ** 2 for f, e in pairs(point))

    candidates = front(points)
    return sorted(
        min((p for p in candidates if extended(p) == vector), key=lambda p: (from_corner(p), p))
        for vector in front({extended(p) for p in candidates})
    )
