"""The page on which a listener checks the harvest. review.js runs it."""

from pathlib import Path

from tickerasr.runs.report.page import Html, page, tag

_STYLE = """
[hidden] { display: none !important } body { max-width: 50rem; margin-top: 1rem; font-size: 16px }
h1 { font-size: 1rem; color: #586273; margin: 0 } #task { border: 0; margin: .5rem 0 } p { margin: .5rem 0 }
progress { width: 100%; accent-color: #1d6b40 } #sound { display: block; width: 100%; height: 3rem }
#text, #typed { font: clamp(1.3rem, 4vw, 1.7rem)/1.6 system-ui, sans-serif; box-sizing: border-box; width: 100%;
  min-height: 7rem; margin: .6rem 0; padding: .5rem .8rem; border: 2px solid #e6e9ee; border-radius: 8px; display: block }
#typed { border-color: #2f6fb7; field-sizing: content } #text.unusable { color: #586273; text-decoration: line-through }
#text:empty::before { content: "No text yet. Press 2, and type what is said."; color: #586273; font-size: 1.1rem }
#problem { color: #b3261e; font-weight: 600 } .notice { background: #fff4d6; padding: .5rem .8rem; border-radius: 8px }
.buttons { display: flex; flex-wrap: wrap; gap: .5rem; margin: .5rem 0 } .buttons button { flex: 1 1 9rem }
button { font: inherit; color: inherit; min-height: 2.75rem; padding: .5rem .8rem; cursor: pointer;
  background: #f4f6f9; border: 1px solid #8a94a3; border-radius: 8px; touch-action: manipulation }
button:hover { filter: brightness(.95) } button:disabled { opacity: .45; cursor: default }
#right, #correct, #unusable, #save, #more { font-weight: 600; min-height: 3.25rem }
#right, #save, #more { background: #dff2e6 } #correct { background: #e3edfa } #unusable { background: #fbe6e4 }
kbd { font: 13px system-ui, sans-serif; background: #fff; border: 1px solid #8a94a3; border-radius: 4px; padding: 0 .35rem; margin-right: .5rem }
#prompt { position: relative } #silent { position: absolute; inset: auto 0 -2px; margin: 0; font-weight: 600 }
summary { cursor: pointer; padding: .6rem 0; font-weight: 600 } #answers { list-style: none; padding: 0; margin: 0 }
#answers button { display: grid; grid-template-columns: 2rem 5.5rem 1fr; gap: .5rem; width: 100%; text-align: start;
  background: none; border-width: 0 0 1px; border-color: #e6e9ee; border-radius: 0 }
#answers [aria-current] { background: #eef3fb } .chosen { box-shadow: 0 0 0 3px #1c2430 }
@media (max-width: 40rem) { .buttons button { flex-basis: 0; padding: .3rem; overflow-wrap: normal } kbd { display: block; width: fit-content; margin: auto } }
"""  # noqa: E501


def review_page(title: str) -> str:
    def buttons(*each: tuple[str, str, str]) -> Html:
        own = [
            tag("button", tag("kbd", key) if key else "", label, id=name, type="button") for name, key, label in each
        ]
        return tag("div", own, class_="buttons")

    choices = [
        buttons(("right", "1", "Right"), ("correct", "2", "Correct it"), ("unusable", "3", "Unusable")),
        buttons(("back", "Backspace", "The one before"), ("replay", "Space", "Play again"), ("next", "→", "The next")),
        tag(
            "p", "A clip is unusable if a word is cut off, it is another language, or it has no speech.", class_="note"
        ),
    ]
    editor = [
        tag(
            "textarea",
            id="typed",
            spellcheck="false",
            autocapitalize="off",
            autocorrect="off",
            aria_label="What is said",
        ),
        buttons(
            ("save", "Enter", "Save"), ("cancel", "Esc", "Back to the choices"), ("again", "Ctrl+Space", "Play again")
        ),
        tag("p", "Write numbers in words, as they are said. Capitals and punctuation don't matter.", class_="note"),
    ]
    given = [
        tag("p", tag("b", id="verdict"), " ", tag("span", id="deciding")),
        tag("p", "The first text was: ", tag("bdi", id="first"), id="earlier"),
    ]
    clip = [
        tag("progress", id="progress", aria_label="Clips answered"),
        tag("p", tag("b", id="count"), " ", tag("span", id="part"), class_="note"),
        # The notice lies over the heading, so that no button moves when it comes or goes.
        tag("div", tag("h2", id="task"), tag("p", id="silent", class_="notice", role="status", hidden=""), id="prompt"),
        tag("audio", id="sound", controls="", controlslist="nodownload noplaybackrate", tabindex="-1"),
        tag("p", id="text"),
        tag("div", choices, id="choices"),
        tag("div", editor, id="editor", hidden=""),
        tag("div", given, id="given"),
        tag(
            "p",
            "You typed this, and have not saved it. Press 2 to go on with it: ",
            tag("bdi", id="draft"),
            id="unsaved",
            class_="notice",
        ),
    ]
    end = [
        tag("h2", id="thanks"),
        tag("p", id="result"),
        tag("p", "Every answer is saved, and you can close this page. Another round makes the figures surer."),
        tag("p", "To use the answers, press Ctrl-C in the terminal, and give the command that made this corpus again."),
        buttons(("last", "Backspace", "The one before"), ("more", "", "Check another round")),
    ]
    answers = [tag("summary", "See or change your answers"), tag("ol", id="answers")]
    body = [
        tag("style", Html(_STYLE)),
        tag("p", id="problem", role="alert"),
        tag("div", clip, id="clip", hidden=""),
        tag("div", end, id="end", hidden=""),
        tag("details", answers, id="all"),
    ]
    return page(title, body, script=Path(__file__).with_suffix(".js").read_text(encoding="utf-8"), is_served=True)
