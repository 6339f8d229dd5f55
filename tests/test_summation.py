"""Results are compared with published ones, or with sums and derivatives that SymPy works out."""

import msgspec
import pytest
import sympy
from sympy import Rational, binomial, factorial, rf

from oracle import DomainError, InputError, LimitError
from oracle import summation as s
from oracle.identities.catalogue import catalogue
from oracle.identities.sum_formulas.certificates import certify

n, k, x, t, q = sympy.symbols("n k x t q")
NAMES = {
    "pochhammer": rf,
    "q_pochhammer": lambda a, base, count: sympy.Mul(*(1 - a * base**j for j in range(count))),
    "binomial": binomial,
    "factorial": factorial,
}
POINT = {
    "a": Rational(2, 7),
    "b": Rational(-5, 3),
    "c": Rational(3, 11),
    "x": Rational(4, 5),
    "q": Rational(2, 3),
}
DOUGALL = "hyper([a, 1+a/2, b, c, d, 1+2*a-b-c-d+n, -n], [a/2, 1+a-b, 1+a-c, 1+a-d, b+c+d-a-n, 1+a+n], 1)"
LITTLE = "q_pochhammer(q**(-n), q, k)*q_pochhammer(q**(n + 1), q, k)/q_pochhammer(q, q, k)**2*(q*x)**k"
BIG = f"{LITTLE}/x**k*q_pochhammer(x, q, k)/q_pochhammer(c*q, q, k)"


def read(text, **values):
    return sympy.sympify(text, locals=NAMES | {name: sympy.sympify(v) for name, v in values.items()})


def summed(term, at):
    return sum(read(term, n=at, k=j, **POINT) for j in range(at + 1))


def residual(coefficients, term, at):
    return sum(read(c, n=at, **POINT) * summed(term, at + j) for j, c in enumerate(coefficients))


def proportional(found, expected):
    ratios = {
        sympy.cancel(read(a) / read(b)) if read(b) else None for a, b in zip(found, expected, strict=True)
    }
    return len(ratios - {None}) == 1 and all(
        read(a) == 0 for a, b in zip(found, expected, strict=True) if not read(b)
    )


@pytest.mark.parametrize(
    "term",
    [
        "(-1)**k*binomial(a, k)",
        "k**3",
        "1/(k*(k + 5))",
        "k*factorial(k)",
        "(4*k + 1)*factorial(k)/factorial(2*k + 1)",
        "binomial(9, k)/2 - binomial(8, k)",
        "pochhammer(a, k)/pochhammer(b, k)",
        "(k**2 + k - 1)/factorial(k + 2)",
        "1/(k**2 + 1) - 1/((k + 3)**2 + 1)",
    ],
)
def test_gosper(term):
    antidifference = f"({s.gosper(term)})*({term})"
    for j in (2, 3):
        assert read(antidifference, k=j + 1, **POINT) - read(antidifference, k=j, **POINT) == read(
            term, k=j, **POINT
        )


@pytest.mark.parametrize("term", ["1/k", "factorial(k)", "binomial(n, k)", "2**k/k", "1/(k**2 + 1)"])
def test_gosper_proves_that_there_is_no_antidifference(term):
    assert s.gosper(term) is None


@pytest.mark.parametrize("algorithm", [s.zeilberger, s.fasenmyer])
@pytest.mark.parametrize(
    "term",
    ["binomial(n, k)**2", "(-1)**k/factorial(k)*binomial(n + a, n - k)*x**k", "binomial(n + k, k)*x**k", "k"],
)
def test_recurrences(algorithm, term):
    found = algorithm(term)
    assert [at for at in range(5) if residual(found.coefficients, term, at)] == found.exceptions


def test_apery_and_the_orders_of_the_power_sums():
    found = s.zeilberger("binomial(n, k)**2*binomial(n + k, k)**2").coefficients
    assert proportional(found, ["(n + 1)**3", "-(2*n + 3)*(17*n**2 + 51*n + 39)", "(n + 2)**3"])
    assert [len(s.zeilberger(f"binomial(n, k)**{m}").coefficients) - 1 for m in range(2, 8)] == [
        1,
        2,
        2,
        3,
        3,
        4,
    ]


def test_an_exceptional_n_is_reported():
    term = "(-1)**(n - i)*i*binomial(n, i)"
    assert s.zeilberger(term, k="i").exceptions == [1]
    assert s.closed_form(term, k="i") == "1 if n == 1 else 0"
    assert s.closed_form(term, k="i", start=2) == "0"


@pytest.mark.parametrize(
    "term",
    [
        "k*binomial(n, k)",
        "binomial(a, k)*binomial(b, n - k)",
        "binomial(2*n, k)",
        "x**k",
        "1/((k + 1)*(k + 3))",
    ],
)
def test_closed_forms(term):
    found = s.closed_form(term)
    assert [read(found, n=at, **POINT) for at in range(6)] == [summed(term, at) for at in range(6)]


def test_published_closed_forms():
    assert s.closed_form("(-1)**k*binomial(n, k)*binomial(4*k, n)") == "(-4)**n"
    assert s.closed_form("binomial(n, k)**3") is None
    assert s.closed_form("sum(1/k for k in range(1, n + 1))") is None
    top = ["1 + a", "a + 1 - b - c", "a + 1 - b - d", "a + 1 - c - d"]
    bottom = ["1 + a - b", "1 + a - c", "1 + a - d", "1 + a - b - c - d"]
    expected = sympy.prod(rf(read(u), n) / rf(read(v), n) for u, v in zip(top, bottom, strict=True))
    assert read(s.closed_form(DOUGALL)) == expected


def test_wz():
    assert (
        read(
            s.wz_certificate("sum(binomial(n, k) for k in range(n + 1)) == 2**n") + " - k/(2*(k - n - 1))"
        ).cancel()
        == 0
    )
    assert s.wz_certificate("sum(binomial(n, k)**3 for k in range(n + 1)) == 2**n") is None
    with pytest.raises(s.Rejected, match="n = 0"):
        s.wz_certificate("sum(binomial(n, k) for k in range(n + 1)) == 3*2**n")
    with pytest.raises(s.Rejected, match="n = 0"):
        s.wz_certificate("sum(binomial(n, k) for k in range(1, n + 1)) == 2**n")


def test_a_stored_certificate_is_tied_to_its_claim_and_range():
    claim = "sum((-1)**k*binomial(n, k) for k in range(n + 1)) == 0"
    stored = msgspec.to_builtins(s.prove(claim, start=1))
    s.check(claim, stored, start=1)
    for certificate in (stored, stored | {"start": 0}):
        with pytest.raises(s.Rejected):
            s.check(claim, certificate)
    for damaged in ({}, [], stored | {"format_version": 2}, stored | {"equations": "x"}):
        with pytest.raises(InputError, match="certificate"):
            s.check(claim, damaged, start=1)


def test_thirty_identities_of_the_catalogue_carry_a_certificate():
    ours = (identity for identity in catalogue().values() if identity.source == "koepf")
    certified = (identity for identity in ours if certify(identity))
    assert len([identity for _, identity in zip(range(30), certified, strict=False)]) == 30


@pytest.mark.parametrize(
    ("recurrence", "ratios"),
    [
        (["2*n*(n + 1)", "-(n**2 + 3*n - 2)", "n - 1"], {"2", "n + 1"}),  # A = B, section 8.4
        ([-1, -1, 1], set()),
        ([1, -2, 1], {"1", "(n + 1)/n"}),
        (["a*b", "-a - b", "1"], {"a", "b"}),
        ([0, "-(n + 1)", 1, 0], {"n"}),
        (["-(n + 1)**3", "(2*n + 3)*(17*n**2 + 51*n + 39)", "-(n + 2)**3"], set()),
    ],
)
def test_petkovsek(recurrence, ratios):
    assert set(s.petkovsek(recurrence)) == ratios


@pytest.mark.parametrize(
    "term",
    ["(-1)**k*x**(2*k)/factorial(2*k)", "k*x**k/factorial(k)", "(k - 2)*x**k", "x**(2*k + 1)/(2*k + 1)"],
)
def test_hypergeometric_form(term):
    def series(upper, lower, z):
        return sum(
            sympy.prod(rf(a, j) for a in upper) / sympy.prod(rf(b, j) for b in [*lower, 1]) * z**j
            for j in range(8)
        )

    found = sympy.sympify(s.hypergeometric_form(term), locals=NAMES | {"hyper": series})
    assert (
        sympy.expand(found - sum(read(term, k=j) for j in range(12))).as_poly(x).all_coeffs()[-8:] == [0] * 8
    )


@pytest.mark.parametrize(
    "term",
    [
        "x**3*exp(x**2)",
        "2*x/(1 - x**10) + 10*(1 + x**2)*x**9/(1 - x**10)**2",
        "x**a",
        "x/sqrt(1 + x**2)",
        "exp(1/x)/x**3",
    ],
)
def test_antiderivative(term):
    error = sympy.diff(read(s.antiderivative(term)) * read(term), x) / read(term) - 1
    assert sympy.simplify(error.subs(POINT)) == 0


@pytest.mark.parametrize("term", ["exp(x**2)", "1/x", "exp(x)/x", "1/sqrt(1 - x**2)"])
def test_no_hyperexponential_antiderivative(term):
    assert s.antiderivative(term) is None


def test_equations_of_integrals_and_sums():
    """Koepf, sections 2.7, 4.2 and 4.3."""
    legendre = ["n*(n + 1)", "-2*x", "1 - x**2"]
    rodrigues = "(t**2 - 1)**n/2**n/(t - x)**(n + 1)"
    for found, expected in [
        (s.almkvist_zeilberger("t**x*(1 - t)**y", n="y"), ["y + 1", "-(x + y + 2)"]),
        (
            s.almkvist_zeilberger("x**2/((x**4 + t**2)*(1 + t**2))", x="x"),
            ["8*x**3", "1 + 7*x**4", "x**5 - x"],
        ),
        (s.almkvist_zeilberger(rodrigues, n="n"), ["n + 1", "-(2*n + 3)*x", "n + 2"]),
        (s.almkvist_zeilberger(rodrigues, x="x"), legendre),
        (
            s.almkvist_zeilberger("(1 - t)**(-a - 1)*exp(x*t/(t - 1))/t**(n + 1)", x="x"),
            ["n", "a + 1 - x", "x"],
        ),
        (s.sum_differential_equation("binomial(n, k)**2*(x - 1)**(n - k)*(x + 1)**k"), legendre),
    ]:
        assert proportional(found.coefficients, expected)


@pytest.mark.parametrize(
    "term",
    ["q**k*q_pochhammer(a, q, k)/q_pochhammer(q, q, k)", "q**(-3*k)", "q**k/((1 - q**k)*(1 - q**(k + 3)))"],
)
def test_q_gosper(term):
    antidifference = f"({s.q_gosper(term)})*({term})"
    assert read(antidifference, k=3, **POINT) - read(antidifference, k=2, **POINT) == read(term, k=2, **POINT)
    assert s.q_gosper("1/(1 - q**k)") is None


@pytest.mark.parametrize(
    ("term", "order"),
    [
        (
            "q_pochhammer(q**(-n), q, k)*q_pochhammer(b, q, k)/q_pochhammer(c, q, k)"
            "/q_pochhammer(q, q, k)*(c*q**n/b)**k",
            1,
        ),
        ("q_pochhammer(q, q, n)/q_pochhammer(q, q, k)/q_pochhammer(q, q, n - k)*q**(k*(k - 1)/2)*x**k", 1),
        ("q_pochhammer(q**(-2*n), q**2, k)/q_pochhammer(q**2, q**2, k)*x**k", 1),
        (LITTLE, 2),
        (BIG, 2),
    ],
)
def test_q_zeilberger(term, order):
    found = s.q_zeilberger(term).coefficients
    assert len(found) == order + 1
    assert [residual(found, term, at) for at in range(3)] == [0] * 3


@pytest.mark.parametrize(
    ("formula", "order"),
    [
        ("sin(x)*exp(x)", 2),
        ("asin(x)**3", 4),
        ("atan(2*x) - log(x)/x", 3),
        ("cosh(x**2)/sqrt(1 + x)/exp(x)", 2),
        ("x**a*gamma(a) + exp(x + 1) - exp(x)", 2),
        ("hyper([a], [b], x**2)", 2),
    ],
)
def test_differential_equation(formula, order):
    found = s.differential_equation(formula)
    terms = [(read(c) * sympy.diff(read(formula), x, j)).subs(POINT).evalf(30) for j, c in enumerate(found)]
    assert len(found) == order + 1
    assert abs(sum(terms)) < 1e-25 * max(map(abs, terms))


def test_closure():
    assert s.add([1, 0, 1], [-1, 1], x="x") == ["-1", "1", "-1", "1"]
    assert s.multiply([1, 0, 1], [-1, 1], x="x") == ["2", "-2", "1"]
    assert s.multiply([-1, -1, 1], [-1, -1, 1], n="n") == ["1", "-2", "-2", "1"]  # Fibonacci squares
    found = s.add(["-(k + 1)", "k"], ["-(n - k)**2", "(k + 1)**2"], n="k")
    assert sum(read(c, n=9, k=2) * (2 + j + binomial(9, 2 + j) ** 2) for j, c in enumerate(found)) == 0


def test_conversion():
    assert proportional(s.to_recurrence(["-x", 0, 1]), ["-1", "0", "0", "(k + 2)*(k + 3)"])  # Airy
    assert s.to_differential_equation([-1, "k + 1"]) == ["-1", "1"]
    # Any initial values: the generating function of the Fibonacci recurrence is (a + bx)/(1 − x − x²).
    f = read("(a + b*x)/(1 - x - x**2)")
    found = s.to_differential_equation([-1, -1, 1])
    assert sympy.cancel(sum(read(c) * f.diff(x, j) for j, c in enumerate(found))) == 0


@pytest.mark.parametrize(
    ("recurrence", "lattice", "family", "conditions"),
    [
        (["alpha*(n + 1)**2", "-(x - n - 1)", "1"], "continuous", "Laguerre", {"alpha": "1/4"}),
        (["alpha*(n + 1)**2", "-(x - n - 1)", "1"], "discrete", "Meixner or Krawtchouk", {}),
        (["n + 1", "-x*(n + 2)", "n + 3"], "continuous", "Jacobi", {}),
        (["2*(n + 1)", "-2*x", "1"], "continuous", "Hermite", {}),
        ("hyper([-n, n + a + 1], [], -x/2)", "continuous", "Bessel", {}),
        ("hyper([-n, -x], [], lam)", "discrete", "Charlier", {}),
        ("hyper([-n, n + a + b + 1, -x], [a + 1, -M], 1)", "discrete", "Hahn", {}),
        (["alpha*q**n*(q**(n + 1) - 1)", "-x", "1"], "q", "q-Hahn class", {}),
        (LITTLE, "q", "q-Hahn class", {}),
        (BIG, "q", "q-Hahn class", {}),
    ],
)
def test_classical_families(recurrence, lattice, family, conditions):
    if isinstance(recurrence, str):
        recurrence = (s.q_zeilberger if lattice == "q" else s.zeilberger)(recurrence).coefficients
    (found,) = s.classical_families(recurrence, lattice=lattice)
    assert (found.family, found.conditions) == (family, conditions)


@pytest.mark.parametrize("gamma", ["n + 2", "(n + 1)**3", "n + 1 + pochhammer(-n, 9)"])
def test_other_recurrences_are_not_classical(gamma):
    assert s.classical_families([gamma, "-x", "1"]) == []


@pytest.mark.parametrize(
    ("function", "arguments", "error", "message"),
    [
        (s.gosper, ["2**(k**2)"], s.NotApplicable, "not a hypergeometric term"),
        (s.gosper, ["k**k"], s.NotApplicable, "not a hypergeometric term"),
        (s.gosper, ["2**k + 3**k"], s.NotApplicable, "not a hypergeometric term"),
        (s.gosper, ["factorial(k/2)"], s.NotApplicable, "ratio in k is not rational"),
        (s.gosper, ["delta(k, 3)"], s.NotApplicable, "cases"),
        (s.gosper, ["i**k"], s.NotApplicable, "use a parameter"),
        (s.gosper, ["1/(k - k)"], DomainError, "division by zero"),
        (s.gosper, ["1/(k*(k + 10**9))"], LimitError, "limit"),
        (s.gosper, ["binomal(n, k)"], InputError, "did you mean 'binomial'"),
        (s.gosper, [None], InputError, "must be a string"),
        (s.gosper, ["k", "2k"], InputError, "not the name"),
        (s.zeilberger, ["sin(k)*binomial(n, k)"], s.NotApplicable, "sin.k. is not a hypergeometric term"),
        (s.zeilberger, ["binomial(n, j)"], InputError, "name its index"),
        (s.zeilberger, ["binomial(n, k)/(k - 3)"], s.NotApplicable, "denominator is zero"),
        (s.zeilberger, ["hyp2f1(n + 1, a, b, 1)"], s.NotApplicable, "does not terminate"),
        (s.zeilberger, ["k", "k"], InputError, "two different variables"),
        (s.zeilberger, ["1/(n**2 + k**2 + 1)"], LimitError, "may exist|limit"),
        (s.prove, ["n < 3"], s.NotApplicable, "not an equation"),
        (s.petkovsek, [["2**n", "1"]], s.NotApplicable, "not a rational function"),
        (s.petkovsek, [[0, 0]], s.NotApplicable, "zero"),
        (s.petkovsek, ["n"], InputError, "list of its coefficients"),
        (s.hypergeometric_form, ["1/(k**2 + 1)"], s.NotApplicable, "algebraic"),
        (s.antiderivative, ["x**x"], s.NotApplicable, "not a hyperexponential term"),
        (s.almkvist_zeilberger, ["t**n"], InputError, "give n="),
        (s.q_gosper, ["k*q**k"], s.NotApplicable, "not a q-hypergeometric term"),
        (s.differential_equation, ["1/sin(x)"], s.NotApplicable, "holonomic"),
        (s.classical_families, [["1", "x**2", "1"]], s.NotApplicable, "not a recurrence of the form"),
    ],
)
def test_input_outside_the_class(function, arguments, error, message):
    with pytest.raises(error, match=message):
        function(*arguments)
