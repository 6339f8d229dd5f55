import json
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support.checks import check_one, refusal, run


def p2(x):
    return (3 * Fraction(x) ** 2 - 1) / 2


def table(text, *options, function="legendre", encoding="utf-8"):
    Path("t.csv").write_bytes(text.encode(encoding))
    return "--table", "t.csv", "--function", function, *options


# The last row is wrong: P₃(1/4) = −0.3359375.
CLEAN = "n,x,value\n2,0.5,-0.125\n1,-1.125,-1.125\n3,0.25,-0.3359\n"
FORMS = {
    "clean": (CLEAN, "utf-8"),
    "bom": (CLEAN, "utf-8-sig"),
    "utf-16": (CLEAN.replace(",", "\t").replace("\n", "\r\n"), "utf-16"),
    "utf-16 without a mark": (CLEAN, "utf-16-be"),
    "old Mac": (CLEAN.replace("\n", "\r"), "utf-8"),
    "semicolons": ("sep=;\n" + CLEAN.replace(",", ";").replace(".", ","), "utf-8"),
    "title": ("Résultats pour n, x\n\n" + CLEAN.upper().replace("\n", "\n,,\n"), "cp1252"),
    "spaces": ("  n   x  value\n 2 5.0D-1 -1/8\n 1 (-1.125, 0) -0x1.2p0\n 3 2.5*^-1 -0.3359\n", "utf-8"),
    "numpy": ("# n,x,value\n2e0 0.5 -0.125\n1 -1.125 -1.125\n3 0.25 -0.3359\n", "utf-8"),
    "joined": ("n,x,value\n2,(0.5,0),-0.125\n# part 2\nn,x,value\n1,-1.125,-1.125\n3,0.25,-0.3359", "utf-8"),
    "other columns": (
        'id,Value,x_re,x_im,n\n"a\nb",-0.125,0.5,0,2\n,-1.125,-1.125,0,1\n,-0.3359,.25,0,3',
        "utf-8",
    ),
    "json": (
        '// mine\n{"n": 2, "x": 0.5, "value": -0.125}\n\n{"X": "-9/8", "N": 1, "value": -1.125}\n'
        '{"n": 3, "x": {"re": 0.25, "im": 0}, "value": -0.3359}',
        "utf-16",
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_files_as_people_save_them(form):
    text, encoding = FORMS[form]
    status, call = check_one(*table(text, encoding=encoding))
    assert (status, call["cases"], call["failures"]) == (1, 3, 1)
    assert [call["worst"][key] for key in ("args", "got", "expected")] == [[3, 0.25], -0.3359, -0.3359375]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        ("n,x,value\n", "no rows"),
        ("2,0.5,-0.125\nn,x,value\n1,1,1", "no header"),
        ("n,z,value\n1,1,1", "row 1: there is no column x"),
        ("n,x,X,value\n1,1,1,1", "two columns are named x"),
        ("n,x,value\n2,0,5,-0,125", "row 2: it has 5 cells"),
        ("n,x,value\n1,1,1\n2,0.5", "row 3: it has 2 cells"),
        ("n,x,value\n2,0.5,", "row 2: the value is empty"),
        ("n,x,value\n2,1e999,1", "too large for float64"),
        ('n,x,value\n1,0.5,0.5\n1,"1,234",1234', "row 3: x = '1,234'"),
        ("n;x;value\n1;0,5;0,5\n1;1.234;1234", "thousands separator"),
        ('n,x,value,note\n1,1,1,"a\n2,0.5,7,b\n2,0.5,7,c', "row 2: a quotation mark"),
        ('{"n": 1, "x": 1, "value": 1}\n{"n": 1, "x": 1, "x": 2, "value": 1}', "row 2: two columns"),
        ('{"n": 1, "x": true, "value": 1}', "row 1: x ="),
        ('{"n": 1, "x": 1, "value": 1}\n{"n": 1', "row 2: not valid JSON"),
        ('[{"n": 1}]', "JSON Lines"),
        ("# format_version: 2\nn,x,value\n1,1,1", "format_version"),
        ("# format_version: 1\n# function: hermite\nn,x,value\n1,1,2", "a table of hermite"),
        ("PAR1 and no more", "Parquet"),
    ],
)
def test_a_refusal_names_the_row_and_the_cause(text, words):
    assert words in refusal("check", *table(text))


def test_options_that_make_no_sense():
    assert "--function" in refusal("check", *table(CLEAN)[:2])
    assert "--identities" in refusal("check", *table(CLEAN, "--identities"))
    assert "needs --table" in refusal("check", "scipy", "--exact-inputs")
    assert "overwritten" in refusal("check", *table(CLEAN, "--junit", "t.csv"))
    assert "cannot read" in refusal("check", "--table", "absent.csv", "-f", "legendre")


def test_arguments_that_differ_by_letter_case():
    # K₁(x; p, N) = 1 − x/(pN)
    assert check_one(*table("N,X,P,n,Value\n4,1,0.5,1,0.5", function="krawtchouk"))[0] == 0
    assert "letter case" in refusal("check", *table("N,X,P,N,VALUE\n1,1,0.5,4,0.5", function="krawtchouk"))


def test_a_decimal_is_the_nearest_number_of_the_type():
    text = "0.5773502691896258"  # near a zero, where the readings give quite different values
    single = 0.5773502588272095
    for options, x in (((), float(text)), (("--exact-inputs",), text), (("--type", "float32"), single)):
        _, call = check_one(*table(f"n,x,value\n2,{text},{float(p2(x))!r}", "--max-ulp", "0", *options))
        assert call["verdict"] == "pass"
        assert Fraction(call["worst"]["args"][1]) == Fraction(x)
    assert check_one(*table(f"n,x,value\n2,{text},{float(p2(text))!r}", "--max-ulp", "1e6"))[0] == 1


def test_every_row_is_accounted_for():
    rows = "1,1,2,0,1\n" * 2 + "1,1,-2,0.5,NaN\n1,1,-2,0.5,7\n"
    status, call = check_one(*table("a,b,c,z,value\n" + rows, function="hyp2f1"))
    assert (status, call["cases"], call["rows"]) == (3, 2, {"excused": [4], "refused": [5]})
    assert "row 5: hyp2f1: c = -2 is a pole" in call["reason"]
    assert check_one(*table("n,x,value\n1,1+2i,NaN"))[0] == 1
    assert check_one(*table("n,x,value\n2,1e200,inf"))[0] == 3


def test_a_long_table_keeps_its_worst_row_and_its_counts():
    wrong = {700: 1e-9, 20: 1e-6, 1100: 1e-7}
    rows = (
        json.dumps({"n": 2, "x": 1 + k / 64, "value": float(p2(1 + k / 64)) * (1 + wrong.get(k, 0))})
        for k in range(1, 1201)
    )
    _, call = check_one(*table("\n".join(rows)))
    assert (call["cases"], call["rows"], call["median_ulp"]) == (1200, {"inaccurate": [20, 700, 1100]}, 0)
    assert call["worst"]["reproduce"] == "t.csv, row 20: legendre(2, 1.3125)"


@given(st.text('nx,;"\t\n\r{}[]():#01.-e\0', max_size=30), st.sampled_from(["", "n,x,value\n", '{"n":']))
@settings(max_examples=30, deadline=None, database=None, suppress_health_check=list(HealthCheck))
def test_any_file_gets_a_verdict_or_one_line(text, start):
    status, _, err = run("check", *table(start + text))
    assert err.count("\n") == (status == 2)
