"""One long list of results, in which a column says which sample each row is of."""

from .fields import Field
from .labels import holds_value, is_name, is_unit, texts_of, unit_of
from .layout import Listing
from .numbers import Cell, as_text
from .sheet import check_count
from .words import mentions


def by_sample(listing: Listing) -> tuple[list[int], dict[str, list[Field]]]:
    """The columns that name the samples, if any do, and each sample's rows. Those columns leave the list."""
    fields = listing.fields
    first, top = _top(fields)
    listed = [f for f in fields[first:] if f.substance]
    keys = _key_columns(listing, list(map(as_text, top)), listed)
    for count in range(1, len(keys) + 1):  # as many keys as it takes to part the repeats
        samples = _by_key(fields, first, top, keys[:count])
        pairs = {(name, f.substance) for name, own in samples.items() for f in own if f.substance}
        if len(pairs) > len(samples) and (len(pairs) == len(listed) or count == len(keys)):
            check_count(len(samples), "samples")
            listing.numeric = [k for k in listing.numeric if k not in keys]
            for f in fields[first - 1 :]:
                f.cells = ["" if k in keys else cell for k, cell in enumerate(f.cells)]
                f.valued = any(holds_value(f.cells[k]) for k in listing.numeric)
            return keys, samples
    return [], {"": fields}


def _top(fields: list[Field]) -> tuple[int, list[Cell]]:
    """The first row of results, and the headings over it. "Carrier gas, Helium" has no amount, so it is a title."""
    first = next((f.index for f in fields if f.substance and f.valued), 0)
    while first and any(map(holds_value, fields[first - 1].cells)):
        first -= 1
    return first, next((f.cells for f in reversed(fields[:first]) if f.label and not is_unit(f.label)), [])


def _key_columns(listing: Listing, top: list[str], listed: list[Field]) -> list[int]:
    """The columns that could name the samples, the best first. Their values repeat down the list; amounts do not."""
    keys, repeats = [], len({f.substance for f in listed}) < len(listed)
    for k, text in enumerate(top):
        distinct, known = {f.cells[k] for f in listed} - {""}, mentions("name,origin,time", text)
        fits = (
            known or repeats if k < listing.naming[0] else is_name(text) or known and k not in listing.numeric
        )
        if text and fits and 0 < 2 * len(distinct) <= len(listed) and not unit_of(text):
            keys.append(k)
    return sorted(keys, key=lambda k: (not is_name(top[k]), not mentions("number,origin", top[k])))


def _by_key(fields: list[Field], first: int, top: list[Cell], keys: list[int]) -> dict[str, list[Field]]:
    """Each sample's rows, under the titles and headings that all share. A blank key repeats the one above."""
    samples, name = dict[str, list[Field]](), ""
    for f in fields[first:]:
        if f.label and f.cells != top:
            name = " ".join(texts_of(f.cells[k] for k in keys)) or name
        samples.setdefault(name, fields[:first]).append(f)
    return samples
