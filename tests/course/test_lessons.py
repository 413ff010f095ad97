import itertools
import re
import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell
from pytest import approx

from benchmarks.interactive import every_explorer
from eoslib.course.checker.catalog import PROBLEMS
from eoslib.paths import NOTEBOOKS
from eoslib.running.execution import NotebookError, execute

LESSONS = {path.stem: path for path in sorted(NOTEBOOKS.glob("0[1-6]*.ipynb"))}
WITH_CAPSTONE = [*LESSONS.values(), NOTEBOOKS / "07_capstone.ipynb"]
NOTATION = r"\\(frac|sqrt|sum|int|left|right|q?quad|log|exp|infty|dots|approx|le|ge)"
OTHER_PARAMETERS = {
    "02_camisea": {"composition": "C1=70,C2=10,C3=5,CO2=15", "T_K": "3.3e2", "P_bar": 120},
    "03_ch4_co2": {"composition": {"N2": 0.4, "C2": 0.6}, "T_K": 350, "P_bar": 40},
    "04_low_temperature": {"composition": "{'C1': 90, 'C2': 10}", "T_K": 220, "P_bar": 15},
}
SLIDERS = tuple(f"figures.{name}(" for name in every_explorer())


def printed(cell):
    return "".join(
        output.get("text") or output.get("data", {}).get("text/plain", "")
        for output in cell.get("outputs", [])
    )


def tagged(cells, tag):
    return [cell for cell in cells if tag in cell.metadata.get("tags", [])]


def run(notebook, parameters, folder):
    nbformat.write(notebook, folder / "lesson.ipynb")
    return execute(folder / "lesson.ipynb", parameters, folder).cells


@pytest.mark.parametrize("name", LESSONS)
def test_lesson_is_whole_and_shows_on_github(name):
    notebook = nbformat.read(LESSONS[name], 4)
    nbformat.validate(notebook)
    cells, text = notebook.cells, LESSONS[name].read_text("utf-8")
    assert LESSONS[name].stat().st_size < 1e6
    assert not re.search('widget-view|"stderr"|DIFFERS|simplefilter|Using your', text)
    assert all(words in cells[0].source for words in ("You will learn", "You need", "Time:"))
    assert "**Read on.**" in text and sum(printed(cell).startswith("Not tried") for cell in cells) >= 3
    assert f"(problems/{name}.ipynb)" in text and "Appendix" not in text
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    pictures = [output for output in outputs if "image/png" in output.get("data", {})]
    assert pictures and all(len(picture.metadata["image/png"]["alt"]) > 80 for picture in pictures)


def test_the_first_page_leads_everywhere_and_every_link_holds():
    def links(path):
        text = "\n".join(cell.source for cell in nbformat.read(path, 4).cells)
        return {(path.parent / link).resolve() for link in re.findall(r"\]\(([^):#]+)[)#]", text)}

    start, everything = (
        NOTEBOOKS / "00_start.ipynb",
        {*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.glob("[!.]*/*.ipynb")},
    )
    assert links(start) == everything - {start, NOTEBOOKS / "report.ipynb"}
    assert [link for path in everything for link in links(path) if not link.exists()] == []
    assert WITH_CAPSTONE[-1] in links(LESSONS["06_your_own_equation"])


def test_the_sheet_defines_every_letter_in_the_lessons_formulas():
    def letters(text):
        formulas = " ".join(re.findall(r"\$+(.+?)\$+", text))
        formulas = re.sub(
            r"\\text\{.*?\}|[_^]\{[A-Za-z]{2,}\}", "", formulas
        )  # words, and marks such as "sat"
        found = re.findall(r"\\mathcal\{.\}|\\[A-Za-z]+|[A-Za-z]", formulas)
        return {word for word in found if not re.fullmatch(NOTATION, word)}

    sheet, symbols = (cell.source for cell in nbformat.read(NOTEBOOKS / "formulas.ipynb", 4).cells[1:])
    defined = letters(" ".join(row.split("|")[1] for row in symbols.splitlines() if row.startswith("|")))
    cells = [cell for path in WITH_CAPSTONE for cell in nbformat.read(path, 4).cells]
    used = letters(sheet + "\n".join(cell.source for cell in cells if cell.cell_type == "markdown"))
    assert used == defined


def test_no_lesson_uses_a_function_before_the_student_has_written_it():
    written = set()
    for path in WITH_CAPSTONE:
        for cell in nbformat.read(path, 4).cells:
            for call in re.findall(r"\buse\(([^)]*)\)", cell.source * (cell.cell_type == "code")):
                assert set(re.findall(r'"(\w+)"', call)) <= written, (path.name, call)
            written |= set(re.findall(r'check\("(\w+)"', cell.source)) & set(PROBLEMS)
    assert written == set(PROBLEMS)


@pytest.mark.full
def test_figure_dir_and_hwang_table_still_work(tmp_path):
    notebook = nbformat.read(LESSONS["03_ch4_co2"], 4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    notebook.cells = [*code[:2], code[-1]]
    made_up = "T (K),P (MPa),density (kg/m3)\n225,5,80\n225,20,350\n350,5,34\n350,20,140\n"
    (tmp_path / "table.csv").write_text(made_up, "utf-8")
    last = run(notebook, {"figure_dir": "saved", "hwang_table": "table.csv"}, tmp_path)[-1]
    assert "measured: Hwang" in last.outputs[0].metadata["image/png"]["alt"]
    assert (tmp_path / "saved" / "ch4_co2_fig7_density_350K.png").exists()
    assert "stands in" not in (tmp_path / "saved" / "ch4_co2_scorecard.csv").read_text("utf-8")


@pytest.mark.parametrize("name", LESSONS)
def test_lesson_asks_before_it_tells(name):
    cells = nbformat.read(LESSONS[name], 4).cells
    end = next(k for k, cell in enumerate(cells) if cell.source.startswith("## What to take away"))
    questions = tagged(cells, "question")
    assert len(questions) >= 3
    for question in questions:
        marks = re.findall(r"</summary>\s*([✓✗]) \w+\. .{30}", question.source)
        assert sorted(marks) == ["✓", "✗", "✗"]
    assert any(cell.source.startswith(SLIDERS) for cell in cells)
    assert any("**Predict:**" in cell.source for cell in cells[:end])
    for before, cell, after in zip(cells[:end], cells[1:], cells[2:]):
        if "**Predict:**" in before.source:
            assert "<summary>Check your prediction" in after.source
        assert "**Predict:**" in before.source or not cell.source.startswith(SLIDERS)
        if any("image/png" in output.get("data", {}) for output in cell.get("outputs", [])):
            assert after.cell_type == "markdown" and after.source[0].isalpha()  # a sentence on what to see


@pytest.mark.parametrize("name", LESSONS)
def test_each_displayed_equation_is_evaluated_in_its_section_or_the_next(name):
    cells = nbformat.read(LESSONS[name], 4).cells
    story = "\n".join(cell.source + printed(cell) for cell in cells)
    numbers = [int(number) for number in re.findall(r"qquad \((\d+)\)", story)]
    assert numbers == list(range(1, len(numbers) + 1))
    sections = story.split("\n## ")
    assert numbers and len(sections) > 3
    assert (
        story.count("✓ agrees") >= len(re.findall(r"\bagree\(", story)) > 0
    )  # each call ran, and none differs
    for section, following in itertools.pairwise(sections):
        if "$$" in section:
            assert re.search("✓ agrees|moves the curve", section.rpartition("$$")[2] + following), section[
                :40
            ]


def test_the_lessons_ask_for_every_function_in_order():
    cells = [cell for path in WITH_CAPSTONE for cell in tagged(nbformat.read(path, 4).cells, "exercise")]
    heads = [cell.source.splitlines()[0] for cell in cells[1::2]]
    assert heads == [problem.solution.splitlines()[0] for problem in PROBLEMS.values()]


@pytest.mark.full
def test_a_student_works_through_the_course_and_keeps_the_program(tmp_path):
    for name, path in LESSONS.items():
        notebook = nbformat.read(path, 4)
        before, numbers = {cell.id: printed(cell) for cell in notebook.cells}, []
        functions = tagged(notebook.cells, "exercise")[1::2]
        for cell in functions:
            call = cell.source.splitlines()[-1]
            cell.source = PROBLEMS[call.split('"')[1]].solution + call
        for cell, after in itertools.pairwise(notebook.cells):
            if cell.source.startswith("answer = None"):
                solution = re.search("```python\n(.*)```", after.source, re.DOTALL)[1]
                call = cell.source.splitlines()[-1]
                cell.source = f"{solution}\nprint([{call}.status for answer in (answer, -7.3 * answer)])"
                numbers.append(cell.id)
        after = {cell.id: printed(cell) for cell in run(notebook, OTHER_PARAMETERS.get(name, {}), tmp_path)}
        assert all(after[id].endswith("['right', 'wrong']\n") for id in numbers)
        assert all(re.match("✓ Right .* It is saved", after[cell.id]) for cell in functions)
        assert not re.search("Using ours|DIFFERS", "".join(after.values()))

        if name in OTHER_PARAMETERS:  # only the student's own section changes
            solved = {*numbers, *(cell.id for cell in functions)}
            others = [cell for cell in notebook.cells if cell.id not in solved and "use(" not in cell.source]
            changed = [cell.source for cell in others if after[cell.id] != before[cell.id]]
            assert len(changed) == 1 and "my_gas" in changed[0]

    assert sorted(path.name for path in tmp_path.iterdir()) == ["lesson.ipynb", "my_eos.py"]
    alone = (  # methane + propane at 250 K and 30 bar, with the library taken away
        "import sys; sys.modules['eoslib'] = None; from my_eos import np, pt_flash; v = np.array;"
        "print(pt_flash(v([.8, .2]), 250, 3e6, v([190.56, 369.89]), v([4.599e6, 4.251e6]), v([.0114, .152]),"
        " v([[0, .0119], [.0119, 0]]))[0])"
    )
    assert float(subprocess.check_output([sys.executable, "-c", alone], cwd=tmp_path)) == approx(
        0.857, abs=1e-3
    )


@pytest.mark.full
@pytest.mark.parametrize("name", LESSONS)
def test_any_cell_can_be_rerun_after_the_student_has_used_the_usual_letters(name, tmp_path):
    notebook = nbformat.read(LESSONS[name], 4)
    end = next(k for k, cell in enumerate(notebook.cells) if "## What to take away" in cell.source)
    code = [cell for cell in notebook.cells[:end] if cell.cell_type == "code"]
    letters = "T P v V Z a b c m A B C H S U G K x y z f Tc Pc Tr Pr omega kij rho beta gas state M"
    scratch = f"{letters.replace(' ', ' = ')} = None"
    again = [source for cell in reversed(code) for source in (scratch, cell.source)]
    notebook.cells = [new_code_cell(source) for source in (*(cell.source for cell in code), *again)]
    outputs = [printed(cell) for cell in run(notebook, {}, tmp_path)]
    assert outputs[: len(code)] == outputs[len(code) + 1 :: 2][::-1]


@pytest.mark.parametrize("name", OTHER_PARAMETERS)
def test_parameters_can_be_edited_and_cells_rerun(name, tmp_path):
    notebook = nbformat.read(LESSONS[name], 4)
    code = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    defaults, set_up, your_gas = *code[:2], next(source for source in code if "describe(my_gas" in source)
    own = "# Parameters\nmy_own_name = 1"
    sources = [defaults, set_up, your_gas, defaults, own, set_up, "composition = {'N2': 100}", your_gas]
    notebook.cells = [new_code_cell(source) for source in sources]
    assert printed(run(notebook, {}, tmp_path)[-1]).startswith("nitrogen 100 %")


@pytest.mark.parametrize(
    "parameters, message", [({"T_k": 300}, "Nearest names: T_K"), ({"P_bar": 5e6}, "Check its unit")]
)
def test_bad_parameters_stop_a_lesson(parameters, message, tmp_path):
    with pytest.raises(NotebookError, match=message):
        execute(LESSONS["02_camisea"], parameters, tmp_path)
