"""Hold what shows about a file's columns only once their cells are parsed."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class UnitsAndRoles:
    """The units and the roles that an `Interpretation` cannot give, since it parses no cell.

    Both dictionaries start empty, and are filled in as the rows are read.
    """

    #: By header, how a column of handle times was read, such as "seconds" or "lengths of time".
    #: There are several entries where the user gave some of its queues or sheets a unit of their own.
    units: dict[str, list[str]] = field(default_factory=dict)
    #: By header, the role of a column that the interpretation left unused: "queue" or "handled".
    roles: dict[str, str] = field(default_factory=dict)
