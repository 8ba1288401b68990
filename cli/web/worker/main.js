// The worker: it answers the page's requests, one at a time.
import { Library, Refusal } from "./library.js";
import { Meter } from "./meter.js";
import { Shelf } from "./shelf.js";
import { write } from "./write.js";

/** @type {Shelf} */
let shelf;

/** @type {import("./messages").Requests} */
const requests = {
  start(module) {
    shelf = new Shelf(new Library(module, new Meter()));
    return shelf.library.formats;
  },
  mount: (...values) => shelf.mount(...values),
  open: (route) => shelf.list(route),
  inspect: (...values) => shelf.inspect(...values),
  content: (...values) => shelf.content(...values),
  write: (order) => write(shelf, order),
  fieldsHeld: (id) => shelf.library.fieldsHeld(id),
};

onmessage = ({ data: [name, ...values] }) => {
  try {
    postMessage({ value: Reflect.apply(Reflect.get(requests, name), undefined, values) });
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    postMessage({ error: message, isFatal: !(error instanceof Refusal) });
  }
};
