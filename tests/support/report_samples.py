"""Saved runs for the tests of `oracle report`."""

MARKUP = "</script><img src=x onerror=document.title=1>"


def save_runs(cli, spec, folder):
    """A user's false claim with markup in every text, part of the catalogue, its coverage, and a library."""
    mine = spec(f"len(['{MARKUP}']) == n", {"n": "integer(1, 3)"}, title=MARKUP, labels=[f'"{MARKUP}'])
    commands = {
        "mine": ("verify", mine),
        "catalogue": (
            "verify",
            "clausen",
            "legendre-series-at-infinity",
            "biedenharn-elliott",
            "--examples",
            5,
        ),
        "coverage": ("coverage",),
        "scipy": ("check", "scipy", "-f", "laguerre", "--cases", 30, "--jobs", 1),
    }
    for name, command in commands.items():
        (folder / f"{name}.json").write_text(cli(*command, "--json").out, "utf-8")
    return [folder / f"{name}.json" for name in commands]
