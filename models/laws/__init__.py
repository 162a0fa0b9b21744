"""The laws of life, behind one protocol. To add a law, write its module and list it here."""

from models.laws.assorted import Assorted
from models.laws.modes import Modes
from models.laws.protocol import Formula, Law
from models.laws.weibull import Weibull

LAWS: dict[str, type[Formula]] = {
    "weibull": Weibull,
    "modes": Modes,
}

__all__ = ["LAWS", "Assorted", "Law"]
