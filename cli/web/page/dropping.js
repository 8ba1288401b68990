// Getting files from the user: by dropping, or from the two dialogs.
import { byId } from "./dom.js";
import { announceFailure } from "./notes.js";

/** @import { Dropped } from "../worker/messages" */

/** @param {FileSystemEntry} entry @returns {Promise<Dropped[]>} */
async function filesUnder(entry) {
  const path = entry.fullPath.slice(1);
  if (entry.isFile) {
    const file = await new Promise((resolve, reject) => /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject));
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
    for (const button of document.querySelectorAll(`.choose-${kind}`)) button.addEventListener("click", () => input.click());
    input.onchange = () => {
      receive([...(input.files ?? [])].map((file) => ({ path: file.webkitRelativePath || file.name, file }))).catch(announceFailure);
      input.value = "";
    };
  }
  document.ondragover = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dragging");
  };
  document.ondragleave = (event) => event.relatedTarget || document.body.classList.remove("dragging");
  document.ondrop = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.remove("dragging");
    Promise.all([...event.dataTransfer.items].map(filesOf))
      .then((lists) => receive(lists.flat()))
      .catch(announceFailure);
  };
}
