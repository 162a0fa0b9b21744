"""The laws of life, behind one protocol. To add a law, write its module and list it here."""

from models.laws.assorted import Assorted
from models.laws.bathtub import Bathtub
from models.laws.limited import Limited
from models.laws.lognormal import Lognormal
from models.laws.mixture import Mixture
from models.laws.modes import Modes
from models.laws.protocol import Formula, Law
from models.laws.weibull import Weibull

LAWS: dict[str, type[Formula]] = {
    "weibull": Weibull,
    "modes": Modes,
    "lognormal": Lognormal,
    "limited": Limited,
    "bathtub": Bathtub,
    "mixture": Mixture,
}

__all__ = ["LAWS", "Assorted", "Law"]
