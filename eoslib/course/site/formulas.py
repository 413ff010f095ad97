"""A notebook's Markdown as HTML, with formulas that fit a phone."""

import html
import re

from latex2mathml.converter import convert
from nbconvert.filters import markdown2html_mistune

CODE_OR_TAG = r"<(pre|code)>.*?</\1>|<\w[^<>]*>"  # in which a $ opens no formula
FORMULA = r"(?P<fence>\$\$?)(?P<latex>.+?)(?P=fence)(?P<stop>[.,;:?]?)"


def with_wide_tables(text: str) -> str:
    """Put each table in a box that scrolls, by touch or by keyboard."""
    return re.sub("(?s)<table.*?</table>", r'<div class="wide" tabindex="0">\g<0></div>', text)


def _mathml(latex: str, display: str) -> str:
    """Spaced as TeX would: MathML sets no room round a logarithm, and too much round / and ∂."""
    formula = convert(re.sub(r"\\(ln|exp)\b", r"\\,\\\1\\,", latex), display=display)
    return re.sub("<mo>(?=&#x0002F;|&#x02202;)", '<mo lspace="0" rspace="0">', formula)


def _pieces(latex: str, joint: str) -> list[str]:
    """A formula, cut after each `joint` that is outside a group. A browser never wraps one by itself."""
    pieces = [""]
    for part in re.split(f"({joint})", latex):
        pieces[-1] += part
        opened = len(re.findall(r"[{(]|\\left\b|\\begin\b", pieces[-1]))
        closed = len(re.findall(r"[})]|\\right\b|\\end\b", pieces[-1]))
        if re.fullmatch(joint, part) and opened == closed:
            pieces.append("")
    return [piece for piece in pieces if piece.strip()]


def _at_signs(latex: str, display: str) -> list[str]:
    """A long formula's pieces. Each but the last ends in its sign, and in an empty group that keeps its spacing."""
    *first, last = _pieces(latex, " [-=+] ") if len(latex) > 30 else [latex]
    return [_mathml(piece, display) for piece in [*(f"{piece}{{}}" for piece in first), last]]


def _formula(match: re.Match[str]) -> str:
    """On a phone, a formula wraps at its wide spaces and at its signs. It keeps the punctuation that follows it."""
    if not match["fence"]:
        return match[0]
    latex = html.unescape(match["latex"])
    if match["fence"] == "$":
        *first, last = _at_signs(latex, "inline")
        return f'{"".join(first)}<span class="unbroken">{last}{match["stop"]}</span>'
    equations = [re.sub(r"\\q?quad$", "", piece) for piece in _pieces(latex + match["stop"], r"\\q?quad\b")]
    spans = "".join(f"<span>{''.join(_at_signs(equation, 'block'))}</span>" for equation in equations)
    return f'<div class="wide formula" tabindex="0">{spans}</div>'


def markdown(source: str) -> str:
    """With its formulas as MathML, which browsers draw with no script.

    Words that suit only a notebook stand in <span data-site="WORDS FOR THE SITE">, and are replaced.
    """
    source = re.sub(r'(?s)<span data-site="(.*?)">.*?</span>|<!--.*?-->', r"\1", source)
    # nbconvert leaves each formula between its dollar signs.
    text = re.sub(r'<a class="anchor-link".*?</a>', "", markdown2html_mistune(source))
    return re.sub(f"(?s){CODE_OR_TAG}|{FORMULA}", _formula, with_wide_tables(text))
