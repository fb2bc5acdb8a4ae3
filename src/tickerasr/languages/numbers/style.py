"""The [numbers] table of a language file."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Numbers:
    """How numbers are written and said.

    A "rule" is the name of a CLDR spell-out rule set. For a form that CLDR lacks, `name:x` makes x the last letter.
    """

    locale: str = ""
    cardinal: str = "spellout-numbering"
    ordinal: str = ""
    year: str = ""  # the rule for a bare number from 1100 to 2099
    day: str = ""  # the rule for a day of the month
    decimal_mark: str = ","
    decimal_word: str = ""
    decimal_digits: bool = False  # say a fraction digit by digit
    minus: str = ""
    ordinal_dot: bool = False  # "3." is "third"
    month_first: bool = False
    slavic_plurals: bool = False
    months: list[str] = field(default_factory=list)
    date: str = "{day} {month} {year}"
    suffixes: dict[str, str] = field(default_factory=dict)  # letters after a number -> its rule
    years_before: dict[str, str] = field(default_factory=dict)  # the word after a year -> the year's rule
    units: dict[str, list[str]] = field(default_factory=dict)  # sign -> its forms, "{}" being the number
    replace: dict[str, str] = field(default_factory=dict)  # where announcers differ from CLDR
    cardinal_variants: list[str] = field(default_factory=list)  # rules for the other ways in which a number is said
    ordinal_variants: list[str] = field(default_factory=list)
    variants: dict[str, list[str]] = field(default_factory=dict)  # number word -> others that are said for it
    rules: dict[str, dict[str, str]] = field(default_factory=dict)  # name -> the rule that it is `from`, and patterns
    before: dict[str, str] = field(default_factory=dict)  # pattern of the next word -> the rule that agrees with it
    scales: dict[str, list[str]] = field(default_factory=dict)  # pattern such as "bn" -> forms; none keeps the word
    after_scale: str = ""  # what joins a scale to its unit
    plurals: list[str] = field(default_factory=list)  # CLDR's categories, in the order of a unit's forms
    cents: str = ""  # how {whole} units of money and {cents} are said
    fractions: list[list[str]] = field(default_factory=list)  # the forms of wholes, tenths, hundredths and so on
    year_dot: str = ""  # the rule for a year with a dot after it
    roman: str = ""  # the rule for a Roman numeral
    range: str = ""  # the word between the ends of a range, or "-" if none is said
    common_fractions: dict[str, str] = field(default_factory=dict)  # "1/2" -> words; "+1/2" -> those after a {whole}
    fraction: list[str] = field(default_factory=list)  # the forms of any other, of {top} and {bottom} or its {ordinal}
    mixed_number: str = ""  # how a {whole} and a {part} are said
