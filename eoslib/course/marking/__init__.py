"""Marking the files that students hand in from the site.

- `hand_in` reads one file.
- `grading` puts its work under an assignment's test cells, which nbgrader runs and scores.
- `results` does that for a class, and writes the marks and the feedback.
"""
