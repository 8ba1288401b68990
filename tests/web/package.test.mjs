// The package, installed outside the checkout, against the native command.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import { createRequire } from "node:module";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { NATIVE, SAMPLES, WEB, native, newFolder, run, tree } from "./support.mjs";

const GAMES = `${SAMPLES}/from-spec/GAMES.BNY`;
const home = newFolder();
const version = native(home, "--version").stdout.toString().trim().split(" ")[1];
fs.writeFileSync(`${home}/package.json`, "{}");
run(home, "npm", ["install", "--offline", "--no-audit", "--no-fund", `${WEB}/metaferry-${version}.tgz`]);
const COMMAND = `${home}/node_modules/.bin/metaferry`;

/** Runs a script with each command as $M, and wants the same output and files from both. */
function same(script, input) {
  const [ours, theirs] = [COMMAND, NATIVE].map((M) => {
    const dir = newFolder();
    const env = { ...process.env, M, S: SAMPLES, SOURCE_DATE_EPOCH: "1000000000" };
    const { stdout, stderr } = run(dir, "sh", ["-ec", script], { env, input });
    const messages = stderr.toString().replace(/.*node cannot read extended attributes.*\n/g, "");
    return { output: stdout.toString("latin1"), messages, files: tree(dir) };
  });
  assert.deepEqual(ours, theirs);
  return ours;
}

test("it has no dependencies and no scripts, and carries the notices", () => {
  const manifest = JSON.parse(fs.readFileSync(`${home}/node_modules/metaferry/package.json`));
  assert.deepEqual(
    Object.keys(manifest).filter((key) => /dependencies|scripts/i.test(key)),
    [],
  );
  assert.match(fs.readFileSync(`${home}/node_modules/metaferry/NOTICES`, "utf8"), /==== libzip[^]*Dieter Baron/);
});

test("it reads the whole corpus alike", () => {
  assert.match(same('$M identify --json "$S"; $M list --json --unwrap "$S" || echo $?').output, /"sha256"/);
});

test("it writes alike", () => {
  same('for to in zip shk po sit.hqx adf; do $M convert "$S/from-spec/FERRY.BXY" out.$to; done');
});

test("it sets dates, even before 1970 and after 2038", () => {
  const { output } = same(`for year in 1960 2039; do
    $M extract -q --set modified=$year-03-14T09:26:53.58Z "$S/from-spec/GAMES.BNY" $year
    TZ=UTC stat -c '%a %y' $year/READ.ME $year/GAMES/LANDER
    $M list --ignore-sidecar $year/GAMES | grep 'LANDER$'; done`);
  assert.match(output, /1960-03-14 09:26:53.58[^]*2039-03-14 09:26:53.58/);
});

test("it pipes, and exits with the same statuses", () => {
  const input = randomBytes(300_000);
  const { output } = same(
    `$M convert --to macbinary - - | $M convert --to binhex - - | $M list --json -
    $M list absent || echo status $?
    $M convert || echo status $?
    $M convert --strict "$S/from-spec/GAMES.BNY" out.tap || echo status $?`,
    input,
  );
  assert.match(output, /300000[^]*status 1\nstatus 2\nstatus 3/);
});

test("it takes names that are not UTF-8", () => {
  same(`name=$(printf 'caf\\351'); cp "$S/from-spec/GAMES.BNY" "$name"; $M list --json "$name"; rm "$name"`);
});

test("it normalises, and checks a bag's other digests", () => {
  const { output } = same(`$M normalize -q --bag "$S/from-spec/inf" bag; $M verify -q bag
    mkdir other; mv bag/data bag/bagit.txt other; rm -r bag
    (cd other && md5sum data/* >manifest-md5.txt); $M verify -q other && echo whole
    echo >>other/data/TIDES; $M verify -q other || echo changed`);
  assert.equal(output, "whole\nchanged\n");
});

test("it says what node cannot do", () => {
  const dir = newFolder();
  const messages = (status, ...words) => run(dir, COMMAND, words, { status }).stderr.toString();
  assert.match(messages(0, "list", `${SAMPLES}/from-spec/inf`), /warning: node cannot read extended attributes/);
  assert.equal(messages(0, "list", GAMES), "");
  assert.match(messages(1, "convert", "--to", "acorn-xattr", `${SAMPLES}/from-spec/inf`, "out"), /error: .*attribute/);
  assert.match(messages(2, "formats", "--plugin", "any.so"), /WebAssembly cannot load/);
  assert.deepEqual(fs.readdirSync(dir), []);
});

test("it tidies up after a signal, and then dies of it", async () => {
  const [input, dir] = [`${newFolder()}/large`, newFolder()];
  fs.writeFileSync(input, "");
  fs.truncateSync(input, 2 ** 30);
  const child = spawn(COMMAND, ["convert", input, "out.hqx"], { cwd: dir, stdio: "ignore" });
  const ended = once(child, "exit");
  while (!fs.readdirSync(dir).length && child.exitCode === null) await sleep(5);
  child.kill("SIGTERM");
  assert.deepEqual(await ended, [null, "SIGTERM"]);
  assert.deepEqual(fs.readdirSync(dir), []);
});

test("the module identifies, lists and converts", async () => {
  const { identify, list, convert, MetaferryError } = createRequire(`${home}/`)("metaferry");
  const dir = newFolder();
  assert.equal((await identify(GAMES))[0].format, "binary2");
  assert.deepEqual(await list(GAMES), JSON.parse(native(dir, "list", "--json", GAMES).stdout));
  await convert(GAMES, `${dir}/ours`, { to: "nufx", only: ["READ.ME"], set: { "prodos.type": "BIN" } });
  native(dir, "convert", "--to", "nufx", "--only", "READ.ME", "--set", "prodos.type=BIN", GAMES, "theirs");
  assert.deepEqual(fs.readFileSync(`${dir}/ours`), fs.readFileSync(`${dir}/theirs`));
  await assert.rejects(
    convert(GAMES, `${dir}/out.tap`, { strict: true, dryRun: true }),
    (error) => error instanceof MetaferryError && error.status === 3 && error.report.losses.length > 0,
  );
  const program = `import { list } from "metaferry"; console.log((await list(${JSON.stringify(GAMES)})).entries.length)`;
  assert.equal(run(home, "node", ["--input-type=module", "-e", program]).stdout.toString(), "3\n");
});
