"""The page on which a listener checks the harvest, and what the report says of their answers."""

from collections.abc import Iterator
from pathlib import Path

from tickerasr.report.page import Html, page, tag
from tickerasr.review.answers import SPEECH, UNUSABLE, answers_path, read_answers
from tickerasr.review.figures import measured
from tickerasr.text.language import Language
from tickerasr.text.normalise import normaliser

_STYLE = """
[hidden] { display: none !important } progress { width: 100% } audio { width: 100%; height: 2.5rem }
#text, #typed { font: 1.7rem/1.7 system-ui, sans-serif; width: 100%; min-height: 7rem; margin: 1rem 0 }
#typed { box-sizing: border-box } #text { overflow-wrap: anywhere } #problem { color: #b3261e; font-weight: 600 }
button { font: inherit; padding: .6rem 1rem; margin: 0 .5rem .5rem 0; cursor: pointer }
kbd { border: 1px solid #8a94a3; border-radius: 3px; padding: 0 .35rem; margin-right: .5rem }
"""


def review_page(title: str) -> str:
    def button(name: str, key: str, label: str) -> Html:
        return tag("button", tag("kbd", key), label, id=name, type="button")

    choices = [
        button("right", "1", "Right"),
        button("correct", "2", "Correct it"),
        button("unusable", "3", "Unusable: cut off, not the language, or no speech"),
        tag("br"),
        button("replay", "Space", "Play again"),
        button("back", "Backspace", "The one before"),
    ]
    editor = [
        tag("textarea", id="typed", spellcheck="false", aria_label="What is said"),
        button("save", "Enter", "Save"),
        button("cancel", "Esc", "Back to the choices"),
        tag("span", tag("kbd", "Ctrl+Space"), "plays it again. Write numbers as they are said.", class_="note"),
    ]
    clip = [
        tag("progress", id="progress"),
        tag("p", tag("b", id="count"), " ", tag("span", id="part"), class_="note"),
        tag("h2", id="task"),
        tag("audio", id="sound", controls=""),
        tag("p", id="text"),
        tag("div", choices, id="choices"),
        tag("div", editor, id="editor", hidden=""),
    ]
    end = [
        tag("h2", "Thank you"),
        tag("p", id="result"),
        tag("p", "Every answer is saved, and the next run uses them. More answers narrow the interval."),
        tag("button", "Check another round", id="more", type="button"),
    ]
    body = [
        tag("style", Html(_STYLE)),
        tag("div", clip, id="clip", hidden=""),
        tag("div", end, id="end", hidden=""),
        tag("p", id="problem", role="alert"),
    ]
    return page(title, body, script=Path(__file__).with_suffix(".js").read_text(encoding="utf-8"), is_served=True)


def review_notes(work: Path, language: Language | None) -> Iterator[Html]:
    answers = read_answers(answers_path(work))
    figures = measured(answers, normaliser(language).words if language else str.split)
    if figures is None:
        yield tag("p", "That is the run's opinion of its own work. `tickerasr review` measures it in ten minutes.")
    else:
        yield tag("p", tag("b", "Measured: "), figures, " These figures are of the harvest before its corrections.")
    tested = sum(answer.clip.sample == SPEECH and answer.verdict != UNUSABLE for answer in answers)
    if tested:
        yield tag(
            "p", f"{tested} clips from all of the speech were typed out. A run scores them as the row `reviewed`."
        )
