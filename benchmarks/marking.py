"""How the time to mark a class grows with its size: python -m benchmarks.marking [SIZE ...]

Each made-up student has answered four graded problems, and has written all of the course's functions.
"""

import json
import sys
import tempfile
from pathlib import Path
from time import perf_counter

from eoslib.course import program
from eoslib.course.checker.catalog import PROBLEMS
from eoslib.course.folder import Course, read_course
from eoslib.course.marking.hand_in import FORMAT, OPENING
from eoslib.course.marking.results import mark_class
from eoslib.course.notebooks import copy_course

SET = "01_primer.ipynb"


def course_with_a_graded_set(folder: Path) -> Course:
    copy_course(folder)
    (folder / "notebooks/graded").mkdir()
    (folder / "notebooks/problems" / SET).rename(folder / "notebooks/graded" / SET)
    return read_course(folder)


def hand_in(student: str, course: Course) -> str:
    entered, answers = {}, {}
    for name, problem in course.graded[f"graded/{SET}"].items():
        givens = problem.numbers_for(student)
        right = problem.key(givens).right
        entered[name], answers[name] = {"givens": givens, "number": right}, str(right)
    functions = [PROBLEMS[name].solution for name in course.all_functions]
    text = "\n\n".join([f"from {program.__name__} import *", *functions])
    work = {"student": {"name": student}, "program": text, "code": {}, "answers": answers, "entered": entered}
    about = {"format": FORMAT, "course": course.title(), "graded": [*answers], "saved": "2026-10-01"}
    return f"{OPENING}{json.dumps(about | {'work': work})}</script>"


def main(size: int, folder: Path) -> None:
    course = course_with_a_graded_set(folder / "course")
    (hand_ins := folder / "hand-ins").mkdir()
    for number in range(size):
        (hand_ins / f"{number}.html").write_text(hand_in(f"student{number}", course), "utf-8")
    start = perf_counter()
    papers = mark_class(hand_ins, course, folder / "marks")
    full = sum(
        all(mark.points == mark.out_of for mark in paper.marks.values()) for paper in papers if paper.work
    )
    print(f"{size} students in {perf_counter() - start:.0f} s; {full} have full marks")


if __name__ == "__main__":
    for word in sys.argv[1:] or ["20", "200"]:
        with tempfile.TemporaryDirectory() as scratch:
            main(int(word), Path(scratch))
