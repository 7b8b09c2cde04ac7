import pytest

import sonicdb
from sonicdb.analytics.audit import RULES
from tests.audit.made_up_papers import RHO, pure, write
from tests.conftest import ROOT


def messages(db, reference, rule, **choices):
    return db.audit(reference=reference, rule=rule, **choices).column("message")


@pytest.mark.parametrize(
    ("reference", "rule", "severity", "evidence"),
    [
        (
            "far",
            "far_from_consensus",
            "error",
            ["cyclohexane at 298.15 K", "3 other papers", "1254 m/s would fit"],
        ),
        ("digits", "off_series", "error", ["u = 1127 m/s", "in temperature", "swapped: 1172 m/s would fit"]),
        ("pressure", "off_series", "warning", ["30 MPa", "in pressure", "746.7 kg/m³ would fit"]),
        ("scattered", "off_series", "error", ["x = 0.3 of toluene", "its table", "740.3 kg/m³ would fit"]),
        ("decimal", "impossible_value", "error", ["ρ = 7568.4 kg/m³", "decimal", "756.84 kg/m³ would fit"]),
        ("unit", "impossible_value", "error", ["ρ = 0.7365 kg/m³ is less than"]),
        ("celsius", "impossible_value", "error", ["at 25 K", "298.15 K"]),
        ("fractions", "impossible_fraction", "error", ["add up to 1.2,"]),
        ("volume", "impossible_constant", "error", ["Vc = 3700 cm³/mol", "PcVc/RTc = 2.66"]),
        ("volume", "far_from_library", "warning", ["critical volume", "370 cm³/mol would fit"]),
        ("rising", "wrong_temperature_trend", "warning", ["should fall", "6 steps"]),
    ],
)
def test_a_fault_gets_one_finding_with_its_evidence(faulty, reference, rule, severity, evidence):
    (finding,) = faulty.audit(reference=reference, rule=rule).dicts()
    assert finding["severity"] == severity
    assert [words for words in evidence if words not in finding["message"]] == []


@pytest.mark.parametrize("reference", ["sound-0", "sound-2", "sound-binary", "sound-water", "sound-peak"])
def test_sound_data_raise_no_error_or_warning(faulty, reference):
    assert faulty.audit(reference=reference, severity=["error", "warning"]).dicts() == []


def test_the_neighbours_of_a_misprint_are_not_blamed(faulty):
    for reference in ("digits", "decimal", "pressure", "scattered"):
        found = faulty.audit(reference=reference, severity=["error", "warning"])
        assert len(set(found.column("measurement_id"))) == 1


def test_swapped_components_are_named_as_such(faulty):
    assert sorted(faulty.audit(reference="swapped", rule="swapped_components").column("property")) == [
        "density",
        "sound_speed",
    ]
    assert messages(faulty, "swapped", "ends_miss_pure") == []


def test_a_shifted_series_misses_both_its_pure_liquids(faulty):
    found = faulty.audit(reference="ends", rule="ends_miss_pure")
    assert found.column("property") == ["sound_speed"] * 2
    assert "1172 m/s of this paper" in "".join(found.column("message"))
    assert "1310 m/s of this paper" in "".join(found.column("message"))


def test_data_published_twice_get_a_note_in_both_papers(faulty):
    found = faulty.audit(rule="published_twice")
    assert set(found.column("reference")) == {"copy", "sound-binary"}
    assert set(found.column("severity")) == {"note"}
    assert all("9 of the 9" in m and "sound-binary" in m for m in messages(faulty, "copy", "published_twice"))


def test_a_sound_paper_is_not_blamed_where_only_a_wrong_one_reaches_it(tmp_path):
    wrong = pure("toluene", [283.15 + 5 * i for i in range(18)])
    write(tmp_path / "papers", "wrong", "toluene", [row | {RHO: round(0.92 * row[RHO], 2)} for row in wrong])
    write(tmp_path / "papers", "hot", "toluene", pure("toluene", [363.15], offset=0.1))
    for i in range(3):
        write(tmp_path / "papers", f"sound-{i}", "toluene", pure("toluene", offset=0.2 * (i + 1)))
    with sonicdb.init(tmp_path / "store.db", empty=True) as db:
        assert not db.ingest(tmp_path / "papers").errors
        assert messages(db, "hot", "far_from_consensus") == []
        hottest = [m for m in messages(db, "wrong", "far_from_consensus") if "363.15 K" in m]
        assert "8.0 % below the consensus, 801.85 kg/m³" in hottest[0]
        assert "Only one other paper reaches this state" in hottest[0]


def test_every_rule_is_described_in_the_manual():
    manual = (ROOT / "docs" / "audit.md").read_text(encoding="utf-8")
    assert len(RULES) > 5
    assert [
        rule for rule, about in RULES.items() if f"`{rule}`" not in manual or not about.endswith(".")
    ] == []
