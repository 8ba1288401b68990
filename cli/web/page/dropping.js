// Getting files from the user: by dropping, or from the two dialogs.
import { byId } from "./dom.js";
import { announce, announceFailure, noteElement } from "./notes.js";

/** @import { Dropped } from "../worker/messages" */

// In a page opened from disk, Chromium cannot list a dropped folder's entries, and its newer handles
// silently omit names such as "END." and "A*B". There the folder input covers the page during a drag.
const NEEDS_INPUT = location.protocol === "file:" && "getAsFileSystemHandle" in DataTransferItem.prototype;

/** @param {FileSystemEntry} entry @returns {Promise<Dropped[]>} */
async function filesUnder(entry) {
  const path = entry.fullPath.slice(1);
  if (entry.isFile) {
    const file = await new Promise((resolve, reject) =>
      /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject),
    );
    return [{ path, file }];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  /** @type {Dropped[][]} */
  const found = [[{ path }]];
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (!batch.length) return found.flat();
    found.push(...(await Promise.all(batch.map(filesUnder))));
  }
}

/** @param {DataTransferItem} item */
function filesOf(item) {
  const entry = item.webkitGetAsEntry();
  const file = item.getAsFile();
  return entry?.isDirectory ? filesUnder(entry) : file ? [{ path: file.name, file }] : [];
}

/** @param {(files: Dropped[]) => Promise<void>} receive */
export function acceptFiles(receive) {
  for (const kind of ["files", "folder"]) {
    const input = byId(`${kind}-input`, HTMLInputElement);
    for (const button of document.querySelectorAll(`.choose-${kind}`))
      button.addEventListener("click", () => input.click());
    input.onchange = () => {
      receive([...(input.files ?? [])].map((file) => ({ path: file.webkitRelativePath || file.name, file }))).catch(
        announceFailure,
      );
      input.value = "";
    };
  }
  const folderInput = byId("folder-input");
  /** @param {DragEvent} event */
  const hasFiles = (event) => event.dataTransfer?.types.includes("Files");
  /** @param {boolean} isDragging */
  function showDragging(isDragging) {
    document.body.classList.toggle("dragging", isDragging);
    folderInput.hidden = !(isDragging && NEEDS_INPUT);
  }
  document.ondragenter = document.ondragover = (event) => {
    if (!hasFiles(event)) return;
    if (event.target !== folderInput) event.preventDefault();
    showDragging(true);
  };
  document.ondragleave = (event) => event.relatedTarget || showDragging(false);
  document.ondrop = (event) => {
    if (!hasFiles(event)) return;
    const items = [...(event.dataTransfer?.items ?? [])];
    const hasFolder = items.some((item) => item.webkitGetAsEntry()?.isDirectory);
    setTimeout(showDragging, 0, false);
    if (hasFolder && items.length === 1 && event.target === folderInput) return;
    event.preventDefault();
    if (hasFolder && NEEDS_INPUT)
      return announce(noteElement("error", "This browser takes a folder only by itself. Drop one at a time."));
    Promise.all(items.map(filesOf))
      .then((lists) => receive(lists.flat()))
      .catch(announceFailure);
  };
}
