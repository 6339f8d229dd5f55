import pytest

from oracle.reporting.changes import compare, standings
from oracle.reporting.saved import Standing, Summary


@pytest.mark.parametrize(
    ("before", "after", "kinds"),
    [
        (Standing("proved"), Standing("proved"), []),
        (Standing("proved"), Standing("exact"), ["regression"]),
        (Standing("enclosed"), Standing("exact"), ["improvement"]),
        (Standing("exact"), Standing("vacuous"), ["regression"]),
        (Standing("fail"), Standing("undecided"), ["regression"]),
        (Standing("undecided"), Standing("enclosed"), ["improvement"]),
        (Standing("fail", failures=3), Standing("pass"), ["improvement"]),
        (Standing("fail", 1, 3, 1e6), Standing("fail", 1, 4, 2e6), []),
        (Standing("fail", 1, 3, 1e6), Standing("fail", 1, 3, 1e8), ["regression"]),
        (Standing("fail", 1, 3, 1e6), Standing("fail", 1, 3, 1e8, seed=1), []),
        (Standing("pass", 1, 3, 1e6), Standing("pass", 1, 0, 2), ["improvement"]),
        (Standing("exact", 0.1), Standing("exact", 0.5), []),
        (Standing("exact", 1), Standing("exact", 3), ["slower"]),
        (Standing("exact", 3), Standing("refuted", 1), ["regression", "faster"]),
        (Standing("exact"), None, ["regression"]),
        (None, Standing("exact"), ["new"]),
        (None, Standing("undecided"), ["regression"]),
    ],
)
def test_changes(before, after, kinds):
    assert [change.kind for change in compare(*({"x": it} if it else {} for it in (before, after)))] == kinds


@pytest.mark.parametrize("verdicts", [("fail", "pass"), ("pass", "fail")])
def test_a_second_run_of_the_same_name_does_not_hide_a_failure(verdicts):
    runs = [Summary(format_version=1, standings={"x": Standing(verdict)}) for verdict in verdicts]
    assert standings(runs) == {"x": Standing("fail")}
