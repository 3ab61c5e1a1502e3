"""Choosing between the readings of a table, by the evidence for each.

Every doubt is settled here: what kind of table it is, whether a column is a site, whether x and y are
degrees, what `1.250` means. A reader lists the readings, and scores the facts that speak for each.
"""

from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

from jobs.errors import InputError
from jobs.instances.raw import RawInstance

T = TypeVar("T")

HINT, USUAL, STRONG, DECISIVE = 1, 2, 3, 5
"""The scores of facts. USUAL is that of the reading which holds when nothing speaks against it."""


@dataclass
class Findings:
    """What a reader has to tell about a table."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def onto(self, raw: RawInstance) -> RawInstance:
        return raw.noting(*self.notes).warning(*self.warnings)


class Reading(NamedTuple, Generic[T]):
    value: T
    name: str
    flag: str
    """What the user gives to ask for this reading."""
    evidence: dict[str, int]
    """Each fact with its score, which is 0 if the fact does not hold. The fact "" is not shown."""

    @property
    def score(self) -> int:
        return sum(self.evidence.values())

    def __str__(self) -> str:
        facts = "; ".join(fact for fact, score in self.evidence.items() if fact and score)
        return f"{self.name} ({facts})" if facts else self.name


def choose(origin: str, subject: str, readings: list[Reading[T]], findings: Findings) -> T:
    """The reading with the highest score. A lead of 1 over a rival gives a warning, and a tie an error.

    The first reading is the ordinary one, which is taken without a note.
    """
    best, *others = sorted(readings, key=lambda reading: -reading.score)
    rivals = [other for other in others if other.score and best.score - other.score <= HINT]
    if tied := [other for other in rivals if other.score == best.score][:2]:
        flags = " or ".join(reading.flag for reading in (best, *tied))
        raise InputError(
            f"{origin}: {subject} could be {' or '.join(map(str, (best, *tied)))}; say which with {flags}"
        )
    if rivals:
        findings.warnings.append(
            f"Took {subject} as {best}, not as {rivals[0]}. "
            f"Confirm with {best.flag}, or correct with {rivals[0].flag}."
        )
    elif best is not readings[0]:
        findings.notes.append(f"Took {subject} as {best}.")
    return best.value
