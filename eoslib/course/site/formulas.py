"""A notebook's Markdown as HTML, with formulas that fit a phone."""

import re

from latex2mathml.converter import convert
from nbconvert.filters import markdown2html_mistune


def wide(content: str, kind: str = "wide") -> str:
    """Wrap HTML that may be wider than a phone in a box that scrolls, by touch or by keyboard."""
    return f'<div class="{kind}" tabindex="0">{content}</div>'


def _mathml(latex: str, display: str = "inline") -> str:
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


def _displayed(latex: str) -> str:
    """A formula on its own line. On a phone it wraps at its wide spaces, and a long one at its signs too."""
    equations = (re.sub(r"\\q?quad$", "", piece) for piece in _pieces(latex, r"\\q?quad\b"))
    spans = ("".join(_mathml(piece, "block") for piece in _at_signs(equation)) for equation in equations)
    return wide("".join(f"<span>{span}</span>" for span in spans), "wide formula")


def _at_signs(latex: str) -> list[str]:
    """Each piece but the last ends in its sign, and in an empty group so that the sign keeps its spacing."""
    *first, last = _pieces(latex, " [-=+] ") if len(latex) > 30 else [latex]
    return [*(f"{piece}{{}}" for piece in first), last]


def _inline(latex: str, punctuation: str) -> str:
    """A formula within a sentence. A long one wraps at its signs, and keeps the punctuation that follows it."""
    *first, last = map(_mathml, _at_signs(latex))
    return f'{"".join(first)}<span class="unbroken">{last}{punctuation}</span>'


def markdown(source: str) -> str:
    """With its formulas as MathML, which browsers draw with no script.

    Words that suit only a notebook stand in <span data-site="WORDS FOR THE SITE">, and are replaced.
    """
    formulas: list[str] = []
    source = re.sub(r'<span data-site="(.*?)">.*?</span>|<!--.*?-->', r"\1", source, flags=re.DOTALL)

    def take(match: re.Match[str]) -> str:
        if not match["fence"]:  # code, in which a $ is no formula
            return match[0]
        latex, stop = match["latex"], match["stop"]
        formulas.append(_displayed(latex + stop) if match["fence"] == "$$" else _inline(latex, stop))
        return f"FORMULA{len(formulas) - 1}END"

    formula = r"(?P<fence>\$\$?)(?P<latex>.+?)(?P=fence)(?P<stop>[.,;:?]?)"
    source = re.sub(rf"(`+).+?\1|{formula}", take, source, flags=re.DOTALL)
    text = re.sub(r'<a class="anchor-link".*?</a>', "", markdown2html_mistune(source))
    text = re.sub("<table>.*?</table>", lambda match: wide(match[0]), text, flags=re.DOTALL)
    outside_a_tag = r"FORMULA(\d+)END(?![^<]*>)"  # a heading's id repeats its words
    return re.sub(outside_a_tag, lambda match: formulas[int(match[1])], text)
