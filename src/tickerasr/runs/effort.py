"""How much time goes into the recogniser."""

from enum import StrEnum


class Effort(StrEnum):
    QUICK = "quick"
    NORMAL = "normal"
    BEST = "best"
