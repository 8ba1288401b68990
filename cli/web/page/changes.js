// What a conversion would lose, derive or rename.
import { reworded } from "./advice.js";
import { capitalised, counted, make, visible } from "./dom.js";
import { noteElement } from "./notes.js";

/** @import { Change } from "../worker/messages" */

const AT_A_TIME = 200;

/** @param {Change[]} changes */
function changeList(changes) {
  const list = make("ul");
  const more = make("button", { className: "quiet", onclick: extend }, "Show more");
  function extend() {
    for (const { entry, field, reason } of changes.slice(list.children.length, list.children.length + AT_A_TIME))
      list.append(
        make(
          "li",
          {},
          make("b", {}, visible(entry ?? "The disk")),
          " ",
          make("code", {}, field),
          " ",
          visible(capitalised(reworded(reason))),
        ),
      );
    more.hidden = list.children.length === changes.length;
  }
  extend();
  return make("div", { className: "changes", tabIndex: 0 }, list, more);
}

/** @param {Change[]} changes @param {boolean} hasSidecar @param {boolean} hasWarnings */
export function changeElements(changes, hasSidecar, hasWarnings) {
  const headings = {
    lost: hasSidecar ? "kept only in the sidecar" : "would be lost",
    renamed: "would be renamed",
    derived: "would be derived",
  };
  const groups = Object.entries(headings).flatMap(([kind, heading]) => {
    const own = changes.filter((change) => change.kind === kind);
    const summary = make("summary", {}, `${counted(own.length, kind === "renamed" ? "file" : "field")} ${heading}`);
    const className = kind === "lost" && !hasSidecar ? "warning" : "";
    return own.length ? [make("details", { className, open: kind !== "derived" }, summary, changeList(own))] : [];
  });
  const isLossless = !hasWarnings && !changes.some((change) => change.kind === "lost");
  return isLossless ? [noteElement("good", "Nothing would be lost."), ...groups] : groups;
}
