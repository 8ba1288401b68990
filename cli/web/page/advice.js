// The library advises in the command's terms. This puts the advice in the page's.

/** @type {[RegExp, string][]} */
const WORDINGS = [
  [/(pick|choose) some with --only/, "tick fewer entries"],
  [/leave it out with --only/, "untick it"],
  [/pick a side with --only.*/, "tick only one side"],
  [/give (.*) as the first INPUT/, "start with $1, add these files, and untick “A folder for each container”"],
  [/--volume-size/g, "size"],
  [/--to (?=[a-z])/g, ""],
  [/; --max-[-a-z]+ raises it/, ""],
  // The page has no control for whatever is left.
  [/; (?=[^;]*(--[a-z]|INPUT))/, "; with the metaferry command, "],
];

/** @param {string} message */
export const reworded = (message) => WORDINGS.reduce((text, [from, to]) => text.replace(from, to), message);
