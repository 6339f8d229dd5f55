"""The double integral behind a hyperterminant of level two, by the trapezoidal rule."""

import math
from itertools import product

from flint import acb, acb_poly, arb, ctx

from oracle.arithmetic.context import working_precision
from oracle.arithmetic.number import UNKNOWN
from oracle.methods.work import require_terms

_TILTS = [k / 8 for k in range(-10, 11)]
_SHARES = (0.6, 0.8, 0.9, 0.95, 0.98)  # of the room, for the half-width of the strip
_GUARD_BITS = 20


def _rays(phase_x: float, phase_y: float) -> tuple[float, float, float]:
    """(room, α, β): either direction can turn by the room before it meets a pole or stops decaying."""

    def room(alpha: float, beta: float) -> float:
        decay = math.pi / 2 - max(abs(alpha), abs(beta))
        return min(decay, math.pi - abs(phase_x - alpha), math.pi - abs(phase_y + alpha - beta))

    alpha, beta = max(product(_TILTS, repeat=2), key=lambda pair: room(*pair))
    return room(alpha, beta), alpha, beta


class _Axis:
    """The nodes e^(nh + i·tilt) of one variable. On its strip, E(u) = exp(mu − κe^u) bounds its factor."""

    def __init__(self, power: acb, tilt: float, width: float) -> None:
        self.power, self.tilt, self.width, widest = power, tilt, width, arb(abs(tilt)) + width
        self.m, self.kappa = power.real - 0.5, widest.cos()
        self.swing = (abs(power.imag) * widest).exp()
        self.area = self.m.gamma() / self.kappa**self.m

    def mass(self, step: arb) -> arb:
        """A bound on both ∫E and h·ΣE(nh), as E has one peak."""
        return self.area + step * (self.m * ((self.m / self.kappa).log() - 1)).exp()

    def nodes(self, step: arb, nats: float) -> range:
        """Those at which E is above about e^−nats of its area."""
        m, kappa, floor = float(self.m), float(self.kappa), float(self.area.log()) - nats
        high = math.log((m + 1) / kappa)
        while m * high - kappa * math.exp(high) > floor:
            high += 0.05
        return range(math.floor(min(floor / m, high) / float(step)), math.ceil(high / float(step)) + 1)

    def tails(self, step: arb, nodes: range) -> arb:
        """A bound on h·ΣE(nh) over the other n."""
        low, high = step * nodes[0], step * nodes[-1]
        slope = self.kappa * high.exp() - self.m
        right = (self.m * high - self.kappa * high.exp()).exp() / slope if slope > 0 else arb.pos_inf()
        return (self.m * low).exp() / self.m + right

    def samples(self, step: arb, nodes: range) -> list[tuple[acb, acb]]:
        """τ and e^−τ·τ^power at each node."""
        logarithms = (acb(step * n, self.tilt) for n in nodes)
        return [(tau := u.exp(), (self.power * u - tau).exp()) for u in logarithms]


class _Majorant:
    """C·E₀·E₁, which bounds the integrand for |Im log τ − α| ≤ d₀ and |Im log v − β| ≤ d₁."""

    def __init__(self, outer: _Axis, inner: _Axis, x: acb, y: acb) -> None:
        self.outer, self.inner = outer, inner
        A = abs(x.arg() - outer.tilt) + outer.width
        B = abs(-y.conjugate().arg() + outer.tilt - inner.tilt) + outer.width + inner.width
        divisor = 2 * abs(x) * abs(y).sqrt() * (A / 2).cos() * (B / 2).cos()
        holds = arb.pi() > A and arb.pi() > B and outer.kappa > 0 and inner.kappa > 0
        self.constant = outer.swing * inner.swing / divisor if holds else arb.nan()
        self.volume = self.constant * outer.area * inner.area

    def mass(self, step: arb) -> arb:
        """A bound that holds whether each variable is summed or integrated."""
        return self.constant * self.outer.mass(step) * self.inner.mass(step)

    def tails(self, step: arb, rows: range, columns: range) -> arb:
        """A bound on the sum over the nodes that are left out."""
        beside = self.outer.tails(step, rows) * self.inner.mass(step)
        return self.constant * (beside + self.outer.mass(step) * self.inner.tails(step, columns))


def double_stieltjes(first: acb, second: acb, x: acb, y: acb, goal: int | None = None) -> acb:
    """∫∫ e^(−τ−v) τ^(first−1) v^(second−1) / ((x + τ)(yτ + v)) over τ, v > 0, to about `goal` bits.

    Both powers have real part above 1/2. A negative x is a limit from above, and a negative y one from below.
    With L₀ and L₁ the masses of the majorants on a strip of half-width d in log τ alone and in log v alone,
    the error is at most 2·(L₀ + L₁)/(e^(2πd/h) − 1) plus the tails of the majorant on the paths themselves.
    """
    phase_x, phase_y = x.arg(), -y.conjugate().arg()
    if not (phase_x.rad() < 0.01 and phase_y.rad() < 0.01 and first.real > 0.5 and second.real > 0.5):
        return UNKNOWN
    room, alpha, beta = _rays(float(phase_x), float(phase_y))
    outer, inner = _Axis(first, alpha, 0), _Axis(second, beta, 0)
    likely = abs(first.gamma() * second.gamma()) / (abs(x) + abs(first)) / (abs(y * first) + abs(second))

    def nats(volume: arb) -> float:
        """By how much a majorant of this volume must be reduced."""
        excess = (volume / likely).log()
        wanted = math.log(2) * (ctx.prec if goal is None else goal) + 2
        return max(float(excess), 0) + wanted if excess.is_finite() else math.inf

    def strips(width: float) -> tuple[_Majorant, _Majorant]:
        return (
            _Majorant(_Axis(first, alpha, width), inner, x, y),
            _Majorant(outer, _Axis(second, beta, width), x, y),
        )

    def spacing(width: float) -> float:
        return 2 * math.pi * width / nats(sum((strip.volume for strip in strips(width)), arb(0)))

    paths, width = _Majorant(outer, inner, x, y), max((share * room for share in _SHARES), key=spacing)
    step, depth = arb(spacing(width)), nats(paths.volume)
    if not (step > 0 and math.isfinite(depth)):
        return UNKNOWN
    rows, columns = outer.nodes(step, depth), inner.nodes(step, depth)
    require_terms(4 * (rows.stop - rows.start + columns.stop - columns.start))
    aliasing = 2 * sum(strip.mass(step) for strip in strips(width)) / (2 * arb.pi() * width / step).expm1()
    radius = arb(0, (aliasing + paths.tails(step, rows, columns)).abs_upper())
    with working_precision(ctx.prec + _GUARD_BITS):
        # yτ + v = τ·(y + v/τ), and v/τ depends on the difference of the indices, so the sum is a convolution.
        left = acb_poly([value / (tau * (x + tau)) for tau, value in outer.samples(step, rows[::-1])])
        right = acb_poly([value for _, value in inner.samples(step, columns)])
        lowest, tilt, total = columns[0] - rows[-1], arb(beta) - alpha, acb(0)
        for n, c in enumerate((left * right).coeffs(), lowest):
            total += c / (y + acb(step * n, tilt).exp())
        return total * step * step + acb(radius, radius)
