import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

import sonicdb
from sonicdb.export.bibtex import to_bibtex
from sonicdb.paper import Citation
from sonicdb.readers.bibtex import read_bibtex
from sonicdb.store.connection import connect
from tests.conftest import copy_of
from tests.folder.store_contents import contents

TITLE = r"=1+1 <script> 5 % \input{/nowhere} } & $x_1^2$ #"
NAME = r"=1+1 <script> 5 % \input oil"
PAPER = f"""
[citation]
key = "odd"
title = '{TITLE}'
authors = ["Müller, A.", "Research and Testing"]
journal = "J. Pure & Appl. Phys."
year = 2026
[compounds.oil]
name = '{NAME}'
molar_mass = "400 g/mol"
[[datasets]]
file = "data.csv"
components = ["ethanol", "oil"]
pressure = "2 MPa"
"""
DATA = """temperature (K),w1,density (kg/m3),density uncertainty (kg/m3),density coverage,sound speed (m/s)
298.15,0.25,881.23,0.05,2,1401.5
298.15,0.75,812.34,0.02,1,1222.5
"""
STATES = """
    SELECT system, temperature_k, pressure_pa, density_kg_m3, density_uncertainty_kg_m3, density_coverage,
        sound_speed_m_s, compound, amount, basis, round(mole_fraction, 12)
    FROM measurements JOIN compositions USING (measurement_id) WHERE reference IN ? ORDER BY ALL"""


@pytest.fixture(scope="module")
def curated(bundled, tmp_path_factory):
    """The bundled papers and an oddly named one, with a correction and an exclusion more."""
    folder = tmp_path_factory.mktemp("curated")
    (folder / "odd").mkdir()
    (folder / "odd" / "paper.toml").write_text(PAPER, encoding="utf-8")
    (folder / "odd" / "data.csv").write_text(DATA)
    with copy_of(bundled, folder) as db:
        assert db.ingest(folder / "odd").errors == []
        first, second, *_ = db.search(reference="santhi", points=True).column("measurement_id")
        db.correct(first, sound_speed=1234.5, reason="=1+1, 5 %")
        db.exclude(second, reason="A test.")
        yield db


def test_the_store_as_text_gives_the_same_store(run, curated):
    run("export", "store", "-o", "corpus", db=curated)
    run("init", "--empty", db="new.db")
    run("ingest", "corpus", db="new.db")
    with connect(curated.location) as old, connect(sonicdb.open("new.db").location) as new:
        assert contents(new) == contents(old)
    assert "not empty" in run("export", "store", "-o", "corpus", code=1).stderr


def test_filters_choose_whole_papers_for_the_store(run):
    run("export", "store", "-n", "4", "-o", "corpus")
    assert [path.parent.name for path in Path("corpus").glob("*/paper.toml")] == ["pandey-quaternary"]


def test_thermoml_keeps_values_compositions_and_uncertainties(run, curated):
    keys = ["odd", "butanol-dodecane"]
    run("export", "thermoml", "odd", "-o", "a.xml", db=curated)
    assert "9 correction(s)" in run("export", "butanol-dodecane", "-o", "b.xml").stderr
    run("init", "--empty", db="new.db")
    run("ingest", "a.xml", "b.xml", db="new.db")
    with sonicdb.open("new.db") as new:
        returned = new.sql(STATES, [new.sql("SELECT key FROM papers").column("key")]).fetchall()
        assert TITLE in new.sql("SELECT title FROM papers").column("title")
    assert returned == curated.sql(STATES, [keys]).fetchall()
    assert len(returned) == 4 + 2 * 52 + 8


def test_thermoml_is_valid(run, curated, shared):
    schema = etree.XMLSchema(file=str(shared / "thermoml" / "ThermoML.xsd"))
    for key in ("odd", "santhi", "pandey-quaternary"):
        schema.assertValid(etree.fromstring(run("export", "thermoml", key, db=curated).stdout_bytes))


@pytest.mark.parametrize(
    ("arguments", "keys"),
    [
        (
            ["bibtex", "-c", "benzene"],
            {"kalyanaraman", "vasantharani2000", "pandey-quaternary", "pandey1989"},
        ),
        (["pandey-relations"], {"pandey-relations"}),
        (["fits"], {"butanol-dodecane", "troncoso2004"}),
        (["select measurement_id from derived where n_components = 4"], {"pandey-quaternary", "pandey1989"}),
    ],
)
def test_a_selection_cites_its_papers_and_their_sources(run, arguments, keys):
    run("export", *arguments, "-o", "refs.bib")
    assert {citation.key for citation in read_bibtex("refs.bib")} == keys


def test_every_reference_reads_back(run, curated):
    run("export", "bibtex", "-o", "refs.bib", db=curated)
    stored = (
        "SELECT key, authors, title, journal, year, volume, pages, doi, citation FROM papers ORDER BY key"
    )
    assert [
        (c.key, "; ".join(c.authors) or None, c.title, c.journal, c.year, c.volume, c.pages, c.doi, c.text)
        for c in read_bibtex("refs.bib")
    ] == curated.sql(stored).fetchall()


WORDS = st.text("ab Z19éüßçαμ–°Ж水\\{}%&$#_^~<>|\"'`-!?@=,[]*", min_size=1).map(str.split).map(" ".join)


@given(WORDS.filter(bool))
def test_any_title_reads_back(tmp_path_factory, words):
    path = tmp_path_factory.getbasetemp() / "any.bib"
    citation = Citation("a", title=words, doi="10.1002/(sici)1<2::a_b>3.0.co;2-#")
    path.write_text(to_bibtex([citation]), encoding="utf-8")
    assert read_bibtex(path) == [citation]


def test_keys_are_made_fit_for_bibtex(tmp_path):
    citation = Citation(title="T")
    text = to_bibtex(replace(citation, key=key) for key in ("Müller, 2020}", "muller-2020", "水"))
    (tmp_path / "a.bib").write_text(text, encoding="utf-8")
    assert [c.key for c in read_bibtex(tmp_path / "a.bib")] == ["Muller-2020", "muller-2020-2", "paper"]


def test_odd_names_stay_text_in_spreadsheets(run, curated):
    query = (
        "select title, compound from papers, compositions where key = 'odd' and compound like '=%' limit 1"
    )
    assert run("export", query, db=curated).stdout == f"title,compound\n'{TITLE},'{NAME}\n"
    run("export", query, "-o", "a.xlsx", db=curated)
    cells = openpyxl.load_workbook("a.xlsx").active[2]
    assert [(cell.value, cell.data_type) for cell in cells] == [(TITLE, "s"), (NAME, "s")]


@pytest.mark.skipif(not all(map(shutil.which, ("pdflatex", "bibtex", "pdftotext"))), reason="needs LaTeX")
def test_odd_names_stay_text_in_latex(run, curated):
    run("export", "bibtex", "-o", "refs.bib", db=curated)
    run("export", "select name from compounds where name like '=%'", "-o", "table.tex", db=curated)
    Path("a.tex").write_text(
        r"\documentclass{article}\usepackage[T1]{fontenc}\usepackage{booktabs}\begin{document}\input{table}"
        r"\nocite{*}\bibliographystyle{plain}\bibliography{refs}\end{document}"
    )
    latex = ["pdflatex", "-halt-on-error", "-no-shell-escape", "a"]
    for command in (latex, ["bibtex", "a"], latex, ["pdftotext", "a.pdf"]):
        subprocess.run(command, check=True, capture_output=True, stdin=subprocess.DEVNULL)
    assert "".join(Path("a.txt").read_text(encoding="utf-8").split()).count(r"=1+1<script>5%\input") == 2
