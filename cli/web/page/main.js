// Starts the page from the parts that make_page.mjs has put into it.
import { byId } from "./dom.js";
import { acceptFiles } from "./dropping.js";
import { Engine } from "./engine.js";
import { announce, announceFailure, noteElement, showActivity } from "./notes.js";
import { Workspace } from "./workspace.js";

/** @param {string} id of an element that holds gzipped bytes in base 64 */
function unpack(id) {
  const packed = Uint8Array.from(atob(byId(id).textContent ?? ""), (each) => each.charCodeAt(0));
  return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip")));
}

async function start() {
  const module = await WebAssembly.compile(await unpack("module").arrayBuffer());
  const engine = new Engine(await unpack("worker").text(), module, showActivity);
  byId("cancel").onclick = () => {
    engine.cancel();
    announce(noteElement("info", "Cancelled."));
  };
  return new Workspace(engine, await engine.start());
}

async function sampleFiles() {
  /** @type {{ name: string, modified: number, bytes: number[] }[]} */
  const files = await unpack("sample").json();
  return files.map(({ name, modified, bytes }) => ({
    path: name,
    file: new File([Uint8Array.from(bytes)], name, { lastModified: modified }),
  }));
}

const workspace = start();
workspace.catch((error) =>
  announce(noteElement("error", `This browser cannot run metaferry; try a newer one. (${error})`)),
);

/** @param {import("../worker/messages").Dropped[]} files */
const add = async (files) => (await workspace).add(files);
acceptFiles(add);
byId("try").onclick = () => sampleFiles().then(add).catch(announceFailure);
byId("about").onclick = async () => {
  byId("notices").textContent = await unpack("licences").text();
  byId("licence-dialog", HTMLDialogElement).showModal();
};
