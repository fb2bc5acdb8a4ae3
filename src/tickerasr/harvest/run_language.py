"""Which language a work directory is in."""

from contextlib import suppress
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json
from tickerasr.languages.language import Language, load_language


def language_of_run(work: Path) -> tuple[Language | None, str]:
    """With its code. It is the model's, the one that the run learnt, what the last run was given, or the reader's."""
    if (work / "model" / "model.json").is_file():
        code = read_json(work / "model" / "model.json").get("language", "")
        return load_language(str(work / "model" / "language.toml")), code
    for learnt in (work / "data" / "language").glob("*.toml"):
        language = load_language(str(learnt))
        return language, language.code
    with suppress(TickerAsrError):
        language = load_language(read_json(work / ".run.json")["lang"])
        return language, language.code
    with suppress(TickerAsrError):
        code = read_json(work / "exp" / "glyphs" / "glyphs.json")["language"]
        return load_language(code), code
    return None, ""
