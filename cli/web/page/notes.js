// Showing what the library has to say, and how busy it is.
import { reworded } from "./advice.js";
import { byId, capitalised, counted, make, sizeText, visible } from "./dom.js";
import { Cancelled } from "./engine.js";

/** @import { Note } from "../worker/messages" */

const MOST_SHOWN = 20;
const PATIENCE = 250;
export const TOO_LARGE = "too large for a web page. The metaferry command can do it.";

/** These advise on the command's options, for which the page has controls of its own. */
const UNWANTED = ["nested-container", "not-written", "losses-not-kept"];

/** @param {Note} note */
function sentence({ code, file, entry, message }) {
  const place = [file?.replace(/^\/(in\/\d+|out)\/*/, ""), entry].filter(Boolean).join(": ");
  const isTooLarge = code === "over-limit" || /No space left/.test(message);
  const text = reworded(message)
    .replaceAll("/out/", "")
    .replace(/\d{7,} bytes/, (size) => (isTooLarge ? sizeText(parseInt(size)) : size));
  return visible(`${place ? `${place}: ${text}` : capitalised(text)}${isTooLarge ? `. This is ${TOO_LARGE}` : ""}`);
}

/** @param {Note["level"] | "good"} level @param {string} text */
export const noteElement = (level, text) => make("p", { className: `note ${level}` }, text);

/** @param {Note[]} notes */
export function noteElements(notes) {
  const wanted = notes.filter((note) => !UNWANTED.includes(note.code));
  wanted.sort((a, b) => Number(b.level === "error") - Number(a.level === "error"));
  const elements = wanted.slice(0, MOST_SHOWN).map((note) => noteElement(note.level, sentence(note)));
  if (wanted.length > MOST_SHOWN)
    elements.push(noteElement("info", `And ${counted(wanted.length - MOST_SHOWN, "more note")}.`));
  return elements;
}

/** Adds to the messages above the panels. @param {HTMLElement[]} elements */
export function announce(...elements) {
  if (!elements.length) return;
  const dismiss = make("button", { className: "quiet", onclick: () => message.remove() }, "Dismiss");
  const message = make("div", { className: "message" }, make("div", {}, ...elements), dismiss);
  for (const earlier of [...byId("messages").children])
    if (earlier.textContent === message.textContent) earlier.remove();
  byId("messages").prepend(message);
}

/** @param {unknown} error */
export function announceFailure(error) {
  if (!(error instanceof Cancelled))
    announce(noteElement("error", error instanceof Error ? error.message : String(error)));
}

let timer = 0;

/** Quick work shows nothing. @param {string | undefined} label @param {number | null} progress */
export function showActivity(label, progress) {
  const bar = byId("progress", HTMLProgressElement);
  if (progress === null) bar.removeAttribute("value");
  else bar.value = progress;
  if (label) {
    if (byId("activity-label").textContent !== `${label}…`) byId("activity-label").textContent = `${label}…`;
    timer ||= setTimeout(() => (byId("activity").hidden = false), PATIENCE);
    return;
  }
  clearTimeout(timer);
  timer = 0;
  byId("activity").hidden = true;
}
