"use strict";
const by = (id) => document.getElementById(id);
const TASKS = {
  harvest: ["Is this exactly what is said?", "· Part 1 checks the text that was harvested."],
  speech: ["Make the text exactly what is said.", "· Part 2 makes a test from all of the speech. Its texts may lack words."],
};
const VERDICTS = { right: "Right", corrected: "Corrected", unusable: "Unusable", "": "To do" };
// A press that comes sooner after the page has changed is the second of a double press. Nobody hears a clip so fast.
const SETTLING = 400; // milliseconds
const sound = by("sound");
let clips = [];
let at = 0; // clips.length is the end
let busy = false;
let changed = -Infinity;
let pressed = 0; // when the last key or button went down, which a busy browser may tell much later

const isEditing = () => !by("editor").hidden;
const hasSettled = (time = pressed) => !busy && time - changed > SETTLING;
for (const name of ["keydown", "click"]) addEventListener(name, (event) => (pressed = event.timeStamp), true);

// What was typed and not saved, by the clip's number. The tab keeps it through a reload.
const drafts = {};
try {
  Object.assign(drafts, JSON.parse(sessionStorage.getItem(location.pathname)));
} catch {} // a browser may forbid storage

function keepDraft(clip, text) {
  drafts[clip.number] = text === clip.text ? undefined : text;
  try {
    sessionStorage.setItem(location.pathname, JSON.stringify(drafts));
  } catch {}
}

async function ask(name, body) {
  const options = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(name, options).catch(() => null);
  // A review that was started again on the same port has another address.
  if (!response || [403, 404].includes(response.status)) {
    throw new Error("Not saved, as tickerasr review has stopped. Start it again, and go on in the page that it opens. Every earlier answer is kept.");
  }
  const value = await response.json();
  if (!response.ok) throw Object.assign(new Error(value), { isOutdated: response.status === 409 });
  return value;
}

async function guarded(action) {
  if (busy) return;
  busy = true;
  by("problem").textContent = "";
  try {
    await action();
  } catch (error) {
    by("problem").textContent = error.message;
    scrollTo(0, 0);
  }
  busy = false;
}

function explainSilence(reason) {
  by("silent").textContent = reason;
  by("silent").hidden = !reason;
}

function play() {
  const address = `sound/${clips[at].number}`;
  if (sound.getAttribute("src") !== address || sound.error) sound.src = address;
  else sound.currentTime = 0;
  sound.play().catch((error) => {
    if (error.name === "NotAllowedError") explainSilence("Press Space or ▶ to hear the clip. Your browser plays nothing until you do.");
  });
}

// The place of the first clip from `start` on that has no answer, or else of any, or else the end.
function unanswered(start) {
  const places = clips.flatMap((clip, place) => (clip.verdict ? [] : [place]));
  return places.find((place) => place >= start) ?? places[0] ?? clips.length;
}

function edit(open) {
  if (open) changed = performance.now();
  by("editor").hidden = !open;
  by("text").hidden = by("choices").hidden = open;
  const draft = drafts[clips[at].number];
  by("draft").textContent = draft ?? "";
  by("unsaved").hidden = open || !draft;
  by("typed").value = draft || clips[at].text;
  if (open) by("typed").focus();
  else document.activeElement.blur();
}

function listAnswers() {
  const rows = clips.map((clip, place) => {
    const button = document.createElement("button");
    for (const [name, text] of [["span", place + 1], ["b", VERDICTS[clip.verdict]], ["span", clip.text]]) {
      button.appendChild(document.createElement(name)).textContent = text;
    }
    button.lastChild.dir = clip.rtl ? "rtl" : "ltr";
    if (place === at) button.setAttribute("aria-current", "true");
    onClick(button, () => go(place));
    const row = document.createElement("li");
    row.append(button);
    return row;
  });
  by("answers").replaceChildren(...rows);
}

function showAnswer(clip) {
  const other = clips.findIndex((each) => each.number === clip.deciding);
  const outcome = clips[other]?.verdict === "unusable" ? "is unusable, so this one is left out too" : "its text is the one that counts";
  for (const [id, verdict] of [["right", "right"], ["correct", "corrected"], ["unusable", "unusable"]]) {
    by(id).classList.toggle("chosen", clip.verdict === verdict);
  }
  by("given").hidden = !clip.verdict;
  by("verdict").textContent = `Your answer: ${VERDICTS[clip.verdict]}.`;
  by("deciding").textContent = other < 0 ? "Answer again to change it." : `Clip ${other + 1} has some of this sound, and ${outcome}.`;
  by("earlier").hidden = clip.first === clip.text;
  by("first").textContent = clip.first || "(none)";
}

async function show(place) {
  at = place;
  const clip = clips[at];
  changed = performance.now();
  by("clip").hidden = !clip;
  by("end").hidden = !!clip;
  explainSilence("");
  listAnswers();
  scrollTo(0, 0);
  if (!clip) return showEnd();
  [by("task").textContent, by("part").textContent] = TASKS[clip.sample];
  by("count").textContent = `${at + 1} of ${clips.length}`;
  Object.assign(by("progress"), { max: clips.length, value: clips.filter((each) => each.verdict).length });
  Object.assign(by("text"), { textContent: clip.text, className: clip.verdict });
  by("text").dir = by("typed").dir = clip.rtl ? "rtl" : "ltr";
  by("back").disabled = at === 0;
  by("next").disabled = at === clips.length - 1 && unanswered(0) < clips.length;
  showAnswer(clip);
  edit(false);
  play();
}

function showEnd() {
  sound.pause();
  by("editor").hidden = true;
  by("all").open = true;
  by("thanks").textContent = clips.length ? `Thank you. All ${clips.length} clips are answered.` : "There is nothing to check.";
  by("result").textContent = "Writing the report…";
  const tell = (text) => (by("result").textContent = text);
  ask("done", {}).then(tell, (error) => tell(`The report was not written. ${error.message}`));
}

const go = (place) => guarded(() => show(place));

// Takes the server's list, in which clips may have come and gone, and returns the place that the current one has there.
function renew(list) {
  const place = list.findIndex((clip) => clip.number === clips[at]?.number);
  clips = list;
  return place;
}

function answer(verdict, text) {
  if (!hasSettled()) return;
  const clip = clips[at];
  guarded(async () => {
    try {
      const place = renew(await ask("answer", { number: clip.number, version: clip.version, verdict, text }));
      if (verdict === "corrected") keepDraft(clip, clip.text);
      await show(unanswered(place + 1));
    } catch (error) {
      if (error.isOutdated) {
        const place = renew(await ask("round"));
        await show(place < 0 ? unanswered(0) : place);
      }
      throw error;
    }
  });
}

const ACTIONS = {
  right: () => answer("right"),
  correct: () => busy || edit(true),
  unusable: () => answer("unusable"),
  save: () => {
    if (by("typed").value !== clips[at].text) changed = -Infinity; // a double press types nothing
    answer("corrected", by("typed").value);
  },
  cancel: () => edit(false),
  replay: play,
  again: play,
  back: () => at > 0 && go(at - 1),
  last: () => ACTIONS.back(),
  next: () => by("next").disabled || go(at + 1),
  more: () =>
    guarded(async () => {
      by("result").textContent = "Choosing the clips…";
      clips = await ask("more", {});
      by("result").textContent = "";
      if (unanswered(0) === clips.length) throw new Error("There is no more to check: all of the speech has an answer.");
      await show(unanswered(0));
    }),
};

// The player keeps keys to itself, and a button that was clicked would take the next Enter.
function releaseFocus() {
  if (isEditing()) by("typed").focus();
  else document.activeElement.blur();
}

function onClick(button, action) {
  button.addEventListener("click", (event) => {
    // The second click of a double click may land on a button that the first has put there.
    const isSecond = event.detail > 1 && !["back", "next"].includes(button.id);
    if (!isSecond) action();
    if (event.detail) releaseFocus();
  });
}

for (const [id, action] of Object.entries(ACTIONS)) onClick(by(id), action);
for (const name of ["focus", "play", "pause", "seeked", "volumechange"]) {
  sound.addEventListener(name, () => setTimeout(() => document.activeElement === sound && releaseFocus()));
}
sound.addEventListener("playing", () => explainSilence(""));
sound.addEventListener("error", () => explainSilence("The clip can't be played. If tickerasr review has stopped, start it again."));
by("typed").addEventListener("input", () => keepDraft(clips[at], by("typed").value));

// Figures go by their places on the keyboard, which are the same in every layout.
const KEYS = { Digit1: "right", Numpad1: "right", Digit2: "correct", Numpad2: "correct", Digit3: "unusable" };
Object.assign(KEYS, { Numpad3: "unusable", Space: "replay", Backspace: "back", ArrowLeft: "back", ArrowRight: "next" });
const EDITING = { Enter: "save", NumpadEnter: "save", Escape: "cancel" };

document.addEventListener("keydown", (event) => {
  if (event.isComposing || event.keyCode === 229 || event.altKey || event.metaKey) return;
  if (event.key === "Enter" && event.target.matches("button, summary")) {
    if (event.repeat) event.preventDefault();
    return;
  }
  let id = event.ctrlKey ? event.code === "Space" && "replay" : (isEditing() ? EDITING : KEYS)[event.code];
  if (!clips[at] && id !== "back") return;
  // The 2 that opened the editor, held down or pressed twice, is no part of the text.
  if (isEditing() && KEYS[event.code] === "correct" && (event.repeat || !hasSettled())) return event.preventDefault();
  if (id) event.preventDefault();
  else if (!isEditing() && !event.ctrlKey && !clips[at].text && /^\p{L}$/u.test(event.key)) id = "correct";
  if (id && !event.repeat) ACTIONS[id]();
});
// Firefox would click the focused button.
document.addEventListener("keyup", (event) => event.code === "Space" && clips[at] && !isEditing() && event.preventDefault());

guarded(async () => {
  clips = await ask("round");
  await show(unanswered(0));
  changed = -Infinity;
});
