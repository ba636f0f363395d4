"""`skerry algorithms`."""

import inspect
from dataclasses import fields


def algorithms() -> None:
    """List the algorithms, with their parameters' defaults."""
    from skerry.algorithms.catalogue import catalogue
    from skerry.problems.families import FAMILIES

    for family in FAMILIES:
        print(family)
        for algorithm in catalogue(family).algorithms:
            print(f"  {algorithm.name:21}{(inspect.getdoc(algorithm) or '').splitlines()[0]}")
            defaults = [
                field.name if field.default is None else f"{field.name}={field.default}"
                for field in fields(algorithm.Parameters)
            ]
            if defaults:
                print(f"  {'':21}{', '.join(defaults)}")
