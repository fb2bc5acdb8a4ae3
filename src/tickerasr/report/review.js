"use strict";
const by = (id) => document.getElementById(id);
const TASKS = {
  harvest: ["Is this exactly what is said?", "Part 1 of 2 measures the harvest."],
  speech: [
    "Make the text exactly what is said.",
    "Part 2 of 2 makes a test set from all of the speech. A draft may lack words, or be empty.",
  ],
};
let clips = [];
let at = 0;
let busy = false;

async function ask(name, body) {
  const options = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  let response;
  try {
    response = await fetch(name, options);
  } catch {
    throw new Error("Not saved, as tickerasr review has stopped. Start it again: every earlier answer is kept.");
  }
  const value = await response.json();
  if (!response.ok) throw new Error(value);
  return value;
}

// One thing at a time, so that a key that is pressed twice doesn't answer the next clip unheard.
async function guarded(action) {
  if (busy) return;
  busy = true;
  by("problem").textContent = "";
  try {
    await action();
  } catch (error) {
    by("problem").textContent = error.message;
  }
  busy = false;
}

function play() {
  by("sound").src = `sound/${clips[at].number}`;
  by("sound").play().catch(() => {}); // a browser may want a key pressed first
}

function edit(open) {
  by("editor").hidden = !open;
  by("text").hidden = by("choices").hidden = open;
  if (open) {
    by("typed").value = clips[at].typed ?? clips[at].text;
    by("typed").focus();
  } else {
    document.activeElement.blur();
  }
}

async function show() {
  const clip = clips[at];
  by("clip").hidden = !clip;
  by("end").hidden = !!clip;
  if (!clip) {
    by("sound").pause();
    by("result").textContent = "Writing the report…";
    by("result").textContent = (await ask("done", {})) || "There is nothing to check.";
    return;
  }
  [by("task").textContent, by("part").textContent] = TASKS[clip.sample];
  by("count").textContent = `${at + 1} of ${clips.length}`;
  Object.assign(by("progress"), { max: clips.length, value: at });
  by("text").textContent = clip.typed ?? clip.text;
  by("text").dir = by("typed").dir = clip.rtl ? "rtl" : "ltr";
  edit(!by("text").textContent);
  play();
}

const answer = (verdict, text) =>
  guarded(async () => {
    const clip = clips[at];
    if (verdict === "right" && clip.typed) [verdict, text] = ["corrected", clip.typed];
    await ask("answer", { number: clip.number, verdict, text });
    clip.typed = verdict === "corrected" ? text : clip.typed;
    at += 1;
    await show();
  });

const ACTIONS = {
  right: () => answer("right"),
  correct: () => edit(true),
  unusable: () => answer("unusable"),
  save: () => answer("corrected", by("typed").value),
  cancel: () => edit(false),
  replay: play,
  back: () => guarded(() => ((at = Math.max(at - 1, 0)), show())),
  more: () => guarded(async () => ((clips = await ask("round")), (at = 0), show())),
};
for (const [id, action] of Object.entries(ACTIONS)) by(id).addEventListener("click", action);

// By their places on the keyboard, which are the same in every layout.
const KEYS = { Digit1: "right", Numpad1: "right", Digit2: "correct", Numpad2: "correct", Digit3: "unusable" };
Object.assign(KEYS, { Numpad3: "unusable", Space: "replay", Backspace: "back" });
const EDITING = { Enter: "save", NumpadEnter: "save", Escape: "cancel" };

document.addEventListener("keydown", (event) => {
  if (event.isComposing || event.altKey || event.metaKey || !clips[at]) return;
  const typing = !by("editor").hidden;
  const id = event.ctrlKey ? event.code === "Space" && "replay" : (typing ? EDITING : KEYS)[event.code];
  if (!id) return;
  event.preventDefault();
  if (!event.repeat) ACTIONS[id]();
});
ACTIONS.more();
