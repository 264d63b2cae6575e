import codecs
import os
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import petriplan
from petriplan.documents import json_text, parse_json, read_shop, shop_document
from petriplan.plugin import write_atomically
from tests.support import EXAMPLES

SHOP = (EXAMPLES / "gearboxes.toml").read_text().replace("Gearboxes", "Boîtes à 5 €")


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "utf-16-le"),
        (b"", "utf-16-be"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
        (b"", "cp1252"),
    ],
)
def test_a_shop_reads_the_same_however_it_was_saved(tmp_path, mark, encoding, newline):
    (clean := tmp_path / "clean.toml").write_text(SHOP, encoding="utf-8")
    (saved := tmp_path / "saved").write_bytes(mark + SHOP.replace("\n", newline).encode(encoding))
    assert petriplan.load(saved) == petriplan.load(clean)
    assert petriplan.load(saved).name == "Boîtes à 5 €"


@pytest.mark.parametrize(
    "name", ["Коробка".encode("cp1251"), "齿轮箱".encode("gbk"), "é".encode() + b" \xe9"]
)
def test_another_code_page_is_not_misread_in_silence(tmp_path, name):
    text = (EXAMPLES / "gearboxes.toml").read_bytes()
    (path := tmp_path / "shop.toml").write_bytes(text.replace(b"Gearboxes", name))
    with pytest.warns(petriplan.PetriplanWarning, match=r"line 1.*UTF-8"):
        petriplan.load(path)


def test_a_shop_survives_its_document():
    shop = petriplan.load(EXAMPLES / "gearboxes.toml")
    assert read_shop(shop_document(shop)) == shop


@given(st.integers(0, 10**21))
def test_json_keeps_every_decimal(billionths):
    time = Fraction(billionths, 10**9)
    assert parse_json(json_text({"start": time}))["start"] == time


def test_a_duration_with_too_many_decimals_is_rounded_aloud():
    operation = {"name": "cut", "on": {"saw": Decimal("0.333333333333")}}
    with pytest.warns(petriplan.PetriplanWarning, match="rounded to 9 decimals"):
        shop = read_shop({"products": {"pin": {"operations": [operation]}}})
    assert shop.products[0].operations[0].on["saw"] == Fraction("0.333333333")


def test_a_failed_write_leaves_the_old_file_and_no_other(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    write_atomically(path := tmp_path / "result.json", "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(petriplan.InputError, match="No space left"):
        write_atomically(path, "new")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [
        ("result.json", "old")
    ]
