"""Rows that sum a table up, told from its specimens by what they hold and where they stand.

A row stands out if its label breaks the pattern of the others, or if a gap sets it apart at the
end. It is a summary if its numbers are statistics of the plain rows, too closely for chance, or if
its name can be nothing else. Any other is kept, and doubted if it stands at an end.
"""

import math
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from reassess.files.numerals import NO_VALUE, last_digit
from reassess.types import Array

#: The names of statistics whose value can be checked, and of those that have many formulas.
SUMS = r"mean|average|avg|median|st\.? ?dev|std|standard dev\w*|c\.?o\.?v|(sub|grand )?total"
SUMS += r"|moyenne|mittelwert"
FRACTILES = r"f_?c?,?k|(\w+ )?[ck]h?ara[ckt]t[eé]r\w*|(\w+ )?5 ?%"
FRACTILES += r"|[\w%., -]*(fra[ckt]til|[qk][uvw]antil|per[cz]entil)\w*"
#: `SURE_NAME` starts a statistic's label. `LIKELY_NAME` may be a specimen's name too.
SURE_NAME = re.compile(rf"({SUMS}|{FRACTILES})(?![^\W\d])", re.IGNORECASE)
FRACTILE_NAME = re.compile(rf"({FRACTILES})(?![^\W\d])", re.IGNORECASE)
BARE_NAME = re.compile(rf"({SUMS})( value)?\W*([(\[].*)?", re.IGNORECASE)
LIKELY_NAME = re.compile(
    r"(s\.?d|min(imum)?|max(imum)?|sum(me)?|count|m[eé]dia)[.:]*", re.IGNORECASE
)
LONG, TAIL = 2000, 12  # in a long record, only the last rows are looked at
MOST = 0.5  # of the labels make a pattern
FINE = 0.1  # of the deviation; a mean that is rounded more coarsely may match by chance


@dataclass(frozen=True, eq=False)
class Rows:
    """The rows of a table are held by column: their `texts`, `numbers` and decimal `marks`."""

    texts: Sequence[Sequence[str]]
    numbers: Sequence[Array]
    marks: Sequence[str]
    lines: Sequence[int]
    #: The lines that are known to be specimens.
    kept: Collection[int]

    def sorted_out(self) -> tuple[list[int], list[int]]:
        """Return the rows that are summaries, and the rows that may be."""
        size, matched = len(self.lines), {row: self._statistics(row) for row in self._marked}
        is_block = all(
            matched.get(row) or self._stands_out(row) for row in range(self._apart, size)
        )
        found = {
            row
            for row, kinds in matched.items()
            if self._is_named(row, FRACTILE_NAME)
            or self._is_named(row, BARE_NAME)
            or (self._is_named(row, SURE_NAME) and (kinds or not self._cells(row)))
            or (self._is_named(row, LIKELY_NAME) and (kinds or self._is_odd(row)))
            or (kinds & {"mean", "spread"} and (self._is_odd(row) or is_block))
        }
        # A least value or a count may be anyone's, but not beside a summary.
        alike = {row for row in matched if matched[row]}
        alike |= {row for row in matched if "%" in self.texts[0][row] and self._is_odd(row)}
        while more := {row for row in alike if {row - 1, row + 1} & found} - found:
            found |= more
        # A name that goes on may be a place's, such as a median strip.
        unproven = {row for row in matched.keys() - found if self._is_named(row, SURE_NAME)}
        # Among the specimens, an odd label is common, and needs more to be doubted.
        last = next((row for row in reversed(range(size)) if row not in matched), -1) + 1
        heads = 1 not in matched and _words_in(self.texts[0][0]) > 0  # as a required value may
        doubted = [
            row
            for row in matched.keys() - found
            if self._cells(row)
            and (row - 1 in found or self._stands_out(row) or matched[row])
            and (
                row - 1 in found
                or row >= last
                or (self._is_odd(row) and (matched[row] or (not row and heads)))
            )
        ]
        first, is_sure = self._unmarked_mean(found)
        tail = set(range(first, size)) - found
        doubts = {*doubted, *unproven}
        return sorted(found | tail if is_sure else found), sorted(
            doubts - tail if is_sure else doubts | tail
        )

    def _unmarked_mean(self, found: set[int]) -> tuple[int, bool]:
        """Return the row at which unlabelled statistics start, and whether that is sure.

        It is sure if a standard deviation follows the mean.
        """
        size = len(self.lines)
        for row in range(max(size - TAIL // 2, 3), size):
            if self._is_numbered(row) or self.lines[row] in self.kept or found:
                continue
            own, *later = (self._matches(it, np.arange(row)) for it in range(row, size))
            if own & {"mean", "rough mean"} and all(later) and any("spread" in it for it in later):
                return row, True
            if "mean" in own and not later:
                return row, False
        return size, False

    @cached_property
    def _marked(self) -> dict[int, None]:
        size = len(self.lines)
        return dict.fromkeys(
            row
            for row in range(size - TAIL if size > LONG else 0, size)
            if self.lines[row] not in self.kept
            and (self._stands_out(row) or (row >= self._apart and not self._is_numbered(row)))
        )

    @cached_property
    def _labels(self) -> list[int]:
        """Return the columns of words, and the columns that count the rows."""
        found = []
        for column, values in enumerate(self.numbers if len(self.numbers) > 1 else ()):
            known = values[:LONG][np.isfinite(values[:LONG])]
            counts = known.size > 2 and np.mean(np.diff(known) == 1) > MOST
            is_words = known.size < MOST * sum(map(bool, self.texts[column][:LONG]))
            if is_words or (counts and column < len(self.numbers) - 1):
                found.append(column)
        return found

    @cached_property
    def _numbering(self) -> tuple[int, int] | None:
        """Return the column that numbers the specimens, and the most words in such a label."""
        for column in self._labels:
            labels = self.texts[column][:LONG]
            numbered = list(filter(_has_digit, labels))
            is_usual = all(map(_has_digit, labels[:3])) or len(numbered) > MOST * len(labels)
            # Labels that repeat, such as fc_1 and fy, name groups and number nothing.
            counts = np.isfinite(self.numbers[column]).any()
            if is_usual and (counts or len(set(numbered)) > MOST * len(numbered)):
                return column, int(np.median([_words_in(label) for label in numbered])) + 1
        return None

    @cached_property
    def _apart(self) -> int:
        """Return the first row of a short last block that a gap sets apart."""
        steps, size = np.diff(self.lines), len(self.lines)
        gaps = (np.flatnonzero(steps > steps.min()) + 1).tolist() if steps.size else []
        return next((row for row in gaps if size - row <= min(TAIL, 2 * row) and row > 1), size)

    def _stands_out(self, row: int) -> bool:
        return self._is_odd(row) or any(self._is_named(row, it) for it in (SURE_NAME, LIKELY_NAME))

    def _is_numbered(self, row: int) -> bool:
        if self._numbering is None:
            return False
        label = self.texts[self._numbering[0]][row]
        return _has_digit(label) and _words_in(label) <= self._numbering[1]

    def _is_odd(self, row: int) -> bool:
        if self._numbering:
            return not self._is_numbered(row)
        if self._labels:  # it has no label, where the others all have one
            labels = self.texts[self._labels[0]]
            return not labels[row] and all(labels[: max(len(labels[:LONG]) // 2, 3)])
        first = self.texts[0][row]  # a word where the others have their first number
        is_word = bool(first) and np.isnan(self.numbers[0][row]) and not NO_VALUE.fullmatch(first)
        return bool(is_word) and len(self.texts) > 1

    def _is_named(self, row: int, names: re.Pattern[str]) -> bool:
        """Return whether a row bears one of the `names` of a statistic.

        It may stand in the first cell, or in a column whose other labels are mostly not such names.
        """
        test = names.match if names in (SURE_NAME, FRACTILE_NAME) else names.fullmatch
        first = next((column for column, cells in enumerate(self.texts) if cells[row]), 0)
        last = max(self._cells(row), default=first)
        return any(
            test(cells[row][:60])
            and sum(bool(test(it[:60])) for it in cells[:3]) < min(len(cells), 3)
            for cells in self.texts[first : last + 1]
        )

    def _cells(self, row: int) -> list[int]:
        """Return the columns in which a row has a result."""
        return [
            i for i, x in enumerate(self.numbers) if i not in self._labels and math.isfinite(x[row])
        ]

    def _statistics(self, row: int) -> set[str]:
        """Return the kinds of statistic that a row gives.

        They may be of all plain rows, of the rows above it, or of its own group.
        """
        plain = np.delete(np.arange(len(self.lines)), list(self._marked))
        above = plain[plain < row]
        breaks = np.flatnonzero(np.diff(above) > 1)
        groups = [plain, above, above[breaks[-1] + 1 :] if breaks.size else above]
        # A specimen may be marked too: for a name such as Max, or for a gap above it.
        odd = [
            it
            for it in self._marked
            if it < row and (self._is_odd(it) or self._is_named(it, SURE_NAME))
        ]
        groups.append(np.delete(np.arange(row), odd))
        return set().union(*(self._matches(row, group) for group in groups))

    def _matches(self, row: int, others: ArrayLike) -> set[str]:
        """Return the kinds of statistic that a row's numbers are, to their last digit.

        There are none unless each of its numbers is a statistic of the `others`.
        """
        found = set()
        for column in self._cells(row):
            values = self.numbers[column][np.array(others, dtype=int)]
            if (values := values[np.isfinite(values)]).size < 2:
                return set()
            digit = last_digit(self.texts[column][row], self.marks[column])
            with np.errstate(all="ignore"):
                reach = 0.6 * digit + 1e-9 * np.abs(values).max()
                own = {
                    kind
                    for kind, known in _statistics_of(values, digit).items()
                    if (np.abs(np.subtract(known, self.numbers[column][row])) <= reach).any()
                }
            if not own:
                return set()
            found |= own
        return found


def _statistics_of(values: Array, digit: float) -> dict[str, ArrayLike]:
    """Return the statistics of some values, by kind.

    Only a `mean` or a `spread` is unlike any specimen's result.
    """
    size, mean, sd, logs = values.size, values.mean(), values.std(ddof=1), np.log(values)
    spreads = np.outer([sd, values.std()], [1, 1 / mean, 100 / mean]).ravel()
    is_unlike = (spreads < values.min() - sd) | (spreads > values.max() + sd)
    factors = np.array([1.645, stdtrit(size - 1, 0.95) * math.sqrt(1 + 1 / size)])  # of 5%
    fractiles = [*(mean - factors * sd), *np.exp(logs.mean() - factors * logs.std(ddof=1))]
    return {
        "mean" if digit <= FINE * sd else "rough mean": [mean, values.sum()],
        "spread": spreads[is_unlike],
        "other": [values.min(), values.max(), np.median(values), size, *spreads, *fractiles],
    }


def _has_digit(label: str) -> bool:
    """Return whether a label holds a specimen's number, which `5% fractile` and `n = 6` do not."""
    return bool(re.search(r"\d", label)) and not re.search(r"[%=±]|0[.,]05", label)


def _words_in(label: str) -> int:
    return len(re.findall(r"[^\W\d_]{2,}", label))
