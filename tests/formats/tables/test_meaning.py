"""What the columns come to mean, and how answers come back."""

import csv
import itertools
import json

import numpy as np
import pytest

import skerry
from tests.formats.tables.samples import EXAMPLES, example, read
from tests.support import run_skerry

CARGO = {"problem": "multiple-knapsack", "capacity": 10}
ROADS = "from,to,km,minutes\nD,a,1,10\na,D,2,20\nD,b,3,30\nb,D,4,40\na,b,5,50\nb,a,6,60\n"


def saved(folder, name="solution.csv"):
    return list(csv.DictReader((folder / name).read_text(encoding="utf-8-sig").splitlines()))


@pytest.mark.parametrize("islands", [None, "ammdem", "rwcea"])
def test_required_items_and_alternatives_hold_at_the_optimum(islands):
    problem = example("projects")
    choices = np.array(list(itertools.product([0, 1], repeat=10)))
    allowed = (choices @ problem.weights.T <= [100, 40]).all(axis=1) & (choices[:, 0] == 1)
    allowed &= (choices[:, 1:3].sum(axis=1) <= 1) & (choices[:, 3:5].sum(axis=1) <= 1)
    result = skerry.solve(problem, islands=islands, evaluations=3000, backend="inline", seed=1)
    assert result.value == (choices @ problem.profits)[allowed].max() <= result.bound
    assert [not problem.violations(choice) for choice in choices] == allowed.tolist()


def test_ids_stay_text_and_repeats_are_told_apart(tmp_path):
    problem = read(tmp_path, "id,weight,value\n007,1,1\n7,1,1\n060816029.00,1,1\n7,1,1\n7 (2),1,1\n", **CARGO)
    assert problem.ids == ("007", "7", "060816029.00", "7 (3)", "7 (2)")


def test_a_column_can_be_named(tmp_path):
    problem = read(
        tmp_path,
        "Nr,Gewicht (kg),weight,Wert\n1,2,9,3\n",
        column={"weight": "gewicht", "value": "Wert", "id": "Nr"},
        **CARGO,
    )
    assert (problem.ids, problem.weights[0], problem.profits[0]) == (("1",), 2, 3)


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (",A,B\nx,1,4\ny,2,3\n", {}),
        ("km,A,B\nx,1,4\ny,2,3\n", {}),
        ("customer,site,distance\nx,A,1\nx,B,4\ny,A,2\ny,B,3\n", {}),
        (
            "distance,name,To Where\n1,A,x\n2,A,y\n4,B,x\n3,B,y\n",
            {"column": ["site=name", "customer=To Where"]},
        ),
        ("name,weight\nx,1\ny,1\n", {"distances": ",A,B\ny,2,3\nx,1,4\n"}),
        ("name,weight\nx,1\ny,1\n", {"distances": "from,to,km\nx,A,1\nx,B,4\ny,A,2\ny,B,3\n"}),
        ("name,weight\nx,1\ny,1\n", {"distances": ",x,y\nB,4,3\nA,1,2\n", "sites": "name,open\nA,no\nB,\n"}),
    ],
)
def test_distances_come_square_or_long(tmp_path, table, options):
    problem = read(tmp_path, table, p=1, **options)
    assert (problem.ids, problem.site_ids, problem.metric.by_site.tolist()) == (
        ("x", "y"),
        ("A", "B"),
        [[1, 2], [4, 3]],
    )


def test_half_a_square_table_holds_both_ways(tmp_path):
    problem = read(tmp_path, ",a,b,c\nb,1,,\nc,2,3,\na,,,\n", p=1)
    assert problem.metric.by_site.T.tolist() == [[1, 0, 3], [2, 3, 0], [0, 1, 2]]


def test_roads_may_differ_by_direction_and_a_depot_may_have_two_kinds_of_vehicle(tmp_path):
    problem = read(
        tmp_path, "name,demand\na,1\nb,2\n", depots="name,capacity,vehicles\nD,5,1\nD,9,2\n", distances=ROADS
    )
    assert problem.network.distances.tolist() == [[0, 1, 3], [2, 0, 5], [4, 6, 0]]
    assert (problem.network.travel_times == 10 * problem.network.distances).all()
    assert problem.fleets == (skerry.Fleet(0, 5, 1), skerry.Fleet(0, 9, 2))


@pytest.mark.parametrize(
    ("table", "options", "cause"),
    [
        (
            "Plan\n\nname,weight,value\na,1,2\nb,,3\n",
            CARGO,
            r"table.csv, row 5, column 2 \(weight\): the cell is empty",
        ),
        ("name,weight,value\na,heavy,2\n", CARGO, "row 2, column 2 .*'heavy' is not a number"),
        ("name,weight,value\na,-1,2\n", CARGO, "row 2, column 2 .*negative"),
        ("name,weight,value\na,1,5,2\n", CARGO, "row 2, column 4: '2' has no header"),
        (
            "name;weight;value\na;1.200;2\n",
            CARGO,
            "row 2, column 2 .*may be 1.2 or 1200; say which with --decimal",
        ),
        ("name,mass,load,value\na,1,2,3\n", CARGO, "could each be the weight"),
        ("name,weight\na,1\n", CARGO, "no profit column; name it with --column profit=HEADER"),
        ("name,weight,value\na,1,2\nTotal,1,2\n", CARGO, "row 3, column 1 .*a row of totals"),
        (
            'name,weight,value\n"a,1,2\nb,1,2\n"c,1,2\n',
            CARGO,
            "row 2, column 1: a quotation mark is left open",
        ),
        ("name,weight,value\na,1,2\n", CARGO | {"column": ["wieght=weight"]}, "did you mean 'weight'"),
        ("name,weight,value\na,1,2\n", CARGO | {"column": ["weight=kilos"]}, "weight=kilos: no table"),
        ("name,weight,value\na,1,2\n", {}, "say what to solve with --problem"),
        ("name,cost,value\na,1,2\n", {"capacity": ["hours=3"]}, "there is no column 'hours'"),
        (
            "name,cost,value,required\na,5,2,yes\n",
            {"capacity": ["cost=3"]},
            "only the required items, 'cost' carries 5",
        ),
        ("name,lat,lon\na,95,2\n", {"p": 1}, r"row 2, column 2 \(lat\): 95 is beyond 90"),
        (
            "name,cost,value,group\na,1,2,roof\nb,1,2,Roof\n",
            {"capacity": ["cost=3"]},
            "row 3, .*'Roof' is 'roof'",
        ),
        (",A,B\nx,1,\ny,2,inf\n", {"p": 1}, "row 2, column 3 .*empty; write inf"),
        ("site,customer,distance\nA,x,1\nB,x,\n", {"p": 1}, "row 3, column 3 .*empty; write inf"),
        ("name,population\na,95\n", {"p": 1}, "it needs lat and lon"),
        ("distance,name,tract,demand\n3,a,b,95\n", {"p": 1}, "--column site=HEADER --column customer="),
        ("site,customer,distance\nA,x,1\nA,x,2\n", {"p": 1}, "row 2, .*another distance"),
        (
            "name,demand\na,1\nc,2\n",
            {"depots": "name,capacity\nD,5\n", "distances": ROADS},
            "no distance for 'c'",
        ),
        (
            "name,demand\na,1\nb,2\n",
            {"depots": "name,capacity\nD,5\n", "distances": ROADS.replace("a,b,5", "a,b,inf")},
            "no distance from 'a' to 'b'; routing needs every one",
        ),
        (
            "name,x,y,demand,from,to\na,1,1,1,9,10:30\n",
            {"depots": "x,y,capacity\n0,0,5\n"},
            "row 2, column 5 .*like 08:30",
        ),
        ("name,x,y,demand,to\na,1,1,1,10:30\n", {"depots": "x,y,capacity\n0,0,5\n"}, "give --speed"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, table, options, cause):
    with pytest.raises(skerry.InputError, match=cause):
        read(tmp_path, table, **options)


def test_inf_in_a_long_table_bars_the_pair(tmp_path):
    problem = read(tmp_path, "site,customer,distance\nA,x,1\nA,y,inf\nB,x,5\nB,y,6\n", p=1)
    assert skerry.solve(problem, backend="inline", evaluations=100).value == 11


def test_names_stay_text_in_the_spreadsheet_and_on_the_terminal(tmp_path):
    names = ["=1+1", "+x", "-y", "@z", "[bold]a\x1b[2J"]
    (tmp_path / "cargo.csv").write_text(
        "name,weight,value,colour\n" + "".join(f"{name},1,1,red\n" for name in names)
    )
    done = run_skerry("solve", "cargo.csv", "--capacity=9", "--out=run", cwd=tmp_path)
    assert [row["item"] for row in saved(tmp_path / "run")] == [*(f"'{name}" for name in names[:4]), names[4]]
    assert r"[bold]a\x1b[2J" in done.stdout
    assert "weight = 'weight', profit = 'value'; not used: 'colour'" in done.stderr
    assert (
        run_skerry("check", "cargo.csv", "run", "--capacity=9", cwd=tmp_path).stdout == "feasible, value 5\n"
    )


def test_a_timetable_comes_back_in_clock_times_and_on_a_map(tmp_path):
    tables = EXAMPLES / "stops.csv", f"--depots={EXAMPLES / 'depots.csv'}"
    done = run_skerry(
        "solve", *tables, "--speed=30", "--evaluations=2000", "--backend=inline", f"--out={tmp_path}"
    )
    starts = {row["stop"]: row["start"] for row in saved(tmp_path)}
    assert "08:00" <= starts["Bakery"] <= "09:00"
    assert f"Bakery at {starts['Bakery']}" in " ".join(done.stdout.split())
    features = json.loads((tmp_path / "solution.geojson").read_text())["features"]
    assert next(one for one in features if one["properties"].get("name") == "Bakery")["geometry"][
        "coordinates"
    ] == [10.76, 59.925]


def test_a_misspelt_place_among_the_distances_is_named(tmp_path, caplog):
    roads = "site,customer,km\nA,Oslo,9\nB,Olso,1\nA,Bergen,4\nB,Bergen,2\n"
    read(tmp_path, "town,population\nOslo,7\nBergen,3\n", distances=roads, p=1)
    assert "'Olso' are not used" in caplog.text
    assert "site 'B' has no distance to 'Oslo'" in caplog.text


@pytest.mark.parametrize(
    ("header", "cell", "shift", "options", "expected"),
    [
        ("Service (h)", "0.5", "Shift (hours)", {"speed": 30}, (30, 480)),
        ("Service (h)", "0:30", "Shift [hrs.]", {"speed": 30}, (30, 480)),
        ("Service \uff08s\uff09", "90", "Shift", {"speed": 30}, (1.5, 8)),
        ("Service (min)", "5", "Shift (h)", {}, (5, 480)),
        ("Service (h)", "0.5", "Shift (h)", {}, (0.5, 8)),
    ],
)
def test_a_unit_of_time_in_a_header_counts(tmp_path, header, cell, shift, options, expected):
    depots = f"x,y,capacity,{shift}\n0,0,5,8\n"
    problem = read(tmp_path, f"x,y,demand,{header}\n1,0,1,{cell}\n", depots=depots, **options)
    assert (problem.service_times[1], problem.fleets[0].max_duration) == expected
