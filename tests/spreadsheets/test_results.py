"""The workbook and the CSV tables that ``--out`` writes."""

import csv
import io
from fractions import Fraction

import openpyxl
import pytest
from attrs import evolve

import petriplan
from petriplan import Firing, PeriodPlan, Plan, Result, Schedule, Task
from petriplan.documents import read_result, read_shop
from petriplan.plugin import Context, Report
from tests.support import THESIS

WORK_LIST = ["period", "machine", "unit", "start", "end", "product", "operation"]


def files(name, result, context=None, **options):
    return (context or Context()).call(Report, name, result, options)


def csv_tables(result):
    texts = {name: text.removeprefix("\ufeff") for name, text in files("csv", result).items()}
    return {name: list(csv.reader(io.StringIO(text))) for name, text in texts.items()}


def book(result):
    return openpyxl.load_workbook(io.BytesIO(files("xlsx", result)["result.xlsx"]))


def result_with(product="pin", operation="cut", machines=("saw",)):
    """Three units of one operation, all on the first machine, which has two units."""
    machine, time = machines[0], Fraction(3, 10)
    routing = [{"name": operation, "on": {machine: time}}]
    shop = read_shop(
        {
            "horizon": {"period_length": Fraction(1, 2)},
            "machines": {name: {"count": 2} for name in machines},
            "products": {product: {"demand": [4], "operations": routing}},
        }
    )
    period = PeriodPlan(
        period=1,
        firings=(Firing(product, operation, machine, 3),),
        production={product: 3},
        loads={machine: 3 * time},
        usable_length=Fraction(1, 2),
        stock={product: 0},
        backlog={product: 1},
        utilisation={machine: 0.9},
        bottlenecks=(machine,),
    )
    tasks = tuple(Task(product, operation, machine, s, s + time) for s in (0, 0, time))
    schedule = Schedule(period=1, status="feasible", makespan=2 * time, bound=None, tasks=tasks)
    plan = Plan(status="optimal", objective=10, bound=10, periods=(period,))
    return Result(plan=plan, schedules=(schedule,), model=shop)


def test_the_csv_tables():
    tables = csv_tables(result_with())
    assert ["plan objective", "10"] in tables.pop("summary.csv")
    assert tables == {
        "plan.csv": [
            ["period", "product", "operation", "machine", "count"],
            ["1", "pin", "cut", "saw", "3"],
        ],
        "stock.csv": [
            ["period", "product", "demand", "production", "stock", "backlog"],
            ["1", "pin", "4", "3", "0", "1"],
        ],
        "loads.csv": [
            ["period", "machine", "units", "load", "usable time", "utilisation", "bottleneck"],
            ["1", "saw", "2", "0.9", "1", "0.9", "yes"],
        ],
        "schedules.csv": [
            ["period", "status", "makespan", "bound", "period length", "fits"],
            ["1", "feasible", "0.6", "", "0.5", "no"],
        ],
        "work-lists/saw.csv": [
            WORK_LIST,
            ["1", "saw", "1", "0", "0.3", "pin", "cut"],
            ["1", "saw", "2", "0", "0.3", "pin", "cut"],
            ["1", "saw", "1", "0.3", "0.6", "pin", "cut"],
        ],
    }


def test_the_workbook_has_the_same_tables_with_numbers_as_numbers():
    sheets = book(result_with())
    assert sheets.sheetnames == ["summary", "plan", "stock", "loads", "schedules", "saw"]
    assert list(sheets["saw"].values)[-1] == (1, "saw", 1, 0.3, 0.6, "pin", "cut")
    assert list(sheets["stock"].values)[-1] == (1, "pin", 4, 3, 0, 1)


def test_decimal_commas():
    text = files("csv", result_with(), decimal=",")["work-lists/saw.csv"]
    assert text.endswith("1;saw;1;0,3;0,6;pin;cut\n")


@pytest.mark.parametrize("name", ["=1+1", "+1", "-A1", "@SUM(A1)", "{=A1}", "007", "mailto:a"])
def test_a_name_stays_text(name):
    result = result_with(name, name, (name,))
    cells = [cell for sheet in book(result) for row in sheet.iter_rows() for cell in row]
    assert [cell.data_type for cell in cells if cell.value == name] == ["s"] * 14
    fields = [field for rows in csv_tables(result).values() for row in rows for field in row]
    assert fields.count(f"'{name}" if name[0] in "=+-@" else name) == 14


@pytest.mark.parametrize("name", ["\t=1+1", "\r=1", " =1", "a\x07", "<r><t>a</t></r>"])
def test_a_name_that_a_cell_cannot_hold_is_quoted(name):
    result = result_with(name)
    shown = book(result)["plan"]["B2"].value
    assert shown == csv_tables(result)["plan.csv"][1][1]
    assert petriplan.documents.parse_json(shown) == name


def test_every_machine_gets_a_file_and_a_sheet_of_its_own():
    machines = (
        "../a/b",
        "saw",
        "SAW",
        "Plan",
        "con",
        "'q'",
        "[x]:?",
        "m" * 40,
        "m" * 41,
        "旋盤",
        ".",
    )
    result = result_with(machines=machines)
    titles = ["_a_b", "saw", "SAW (2)", "Plan", "_con", "_q_", "_x___", "m" * 31]
    titles += ["m" * 27 + " (2)", "旋盤", "_"]
    assert list(csv_tables(result))[5:] == [f"work-lists/{title}.csv" for title in titles]
    assert book(result).sheetnames[5:] == [t.replace("Plan", "Plan (2)") for t in titles]
    assert csv_tables(result)["work-lists/_a_b.csv"][1][1] == "../a/b"


def test_very_many_machines_share_one_sheet():
    sheets = book(result_with(machines=[f"M{number}" for number in range(201)]))
    assert sheets.sheetnames[5:] == ["work lists"]
    assert sheets["work lists"].max_row == 4


def test_only_what_was_computed_is_written():
    result = result_with()
    assert list(files("csv", evolve(result, plan=None))) == [
        *("summary.csv", "schedules.csv", "work-lists/saw.csv")
    ]
    infeasible = Result(plan=Plan(status="infeasible", shortfall={"saw": 2.5}), model=result.model)
    assert csv_tables(infeasible)["summary.csv"][-1] == ["time lacking on saw", "2.5"]
    assert (
        files("xlsx", Result(model=result.model)) == files("csv", Result(model=result.model)) == {}
    )


def test_a_cycle():
    task = {"product": "P1", "operation": "a", "machine": "M1", "start": 0, "end": 1}
    cycle = {"status": "optimal", "cycle_time": 6, "marking": {"p": 1}, "tasks": [task]}
    result = read_result({"format": 1, "cycle": cycle | {"mix": {"P1": 1}, "pallets": {"P1": 2}}})
    tables = csv_tables(evolve(result, model=petriplan.load(THESIS / "cyclic-four-machines.toml")))
    assert ["cycle time", "6"] in tables["summary.csv"]
    assert tables["pallets.csv"][1:] == [["P1", "1", "2"]]
    assert tables["marking.csv"][1:] == [["p", "1"]]
    assert tables["work-lists/M1.csv"][1:] == [["1", "M1", "1", "0", "1", "P1", "a"]]


@pytest.mark.parametrize("name", ["csv", "xlsx"])
def test_a_report_that_is_stopped_writes_nothing(name):
    assert files(name, result_with(), Context(time_limit=0)) == {}
