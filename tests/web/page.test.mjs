import assert from "node:assert/strict";
import fs from "node:fs";
import { after, test } from "node:test";
import { PAGE, Visit, launch } from "./browser.mjs";
import { SAMPLES, native, newFolder, tree } from "./support.mjs";

const GAMES = `${SAMPLES}/from-spec/GAMES.BNY`;
const browser = await launch();
after(() => browser.close());

function visiting(title, body, options) {
  test(title, async () => {
    const visit = await Visit.begin(browser, options);
    await body(visit, newFolder(), visit.page);
    await visit.end();
  });
}

test("the page is one file of at most 3 MiB", () => assert.ok(fs.statSync(PAGE).size <= 3 << 20));

visiting("a disk image shows its entries, and converts with a sidecar or without", async (visit, dir, page) => {
  native(dir, "convert", "--to", "prodos", "--sidecar", "never", GAMES, "games.po");
  await visit.sees("never leave this computer");
  await visit.drop(`${dir}/games.po`);
  await visit.row("READ.ME").getByText("TXT $0000 locked").click();
  await visit.sees(
    native(dir, "cat", "games.po", "READ.ME")
      .stdout.toString()
      .split(/[\r\n]/)[0],
    "#bytes",
  );
  await page.getByLabel("Hex").check();
  await visit.sees(/^00000 {2}[0-9A-F]{2} /, "#bytes");

  await visit.aim("For an emulator", "tap", "games.tap");
  await visit.sees("kept only in the sidecar", "#plan");
  await visit.sees("stored as LANDER", "#plan");
  await visit.sees("would be derived", "#plan");
  fs.mkdirSync(`${dir}/both`);
  native(dir, "convert", "games.po", "both/games.tap");
  const both = tree(`${dir}/both`);
  assert.deepEqual(Object.keys(both).sort(), ["games.tap", "games.tap.mf.json"]);
  assert.deepEqual(await visit.downloadUnzipped(), both);

  await page.getByLabel("Include a sidecar").uncheck();
  await visit.sees("would be lost", "#plan");
  assert.deepEqual(await visit.downloadBytes(), both["games.tap"]);
});

visiting("a StuffIt archive in BinHex opens in place", async (visit, dir) => {
  native(
    dir,
    "convert",
    "--sidecar",
    "never",
    `${SAMPLES}/macutils/Timetable.bin`,
    `${SAMPLES}/from-spec/Cafe.bin`,
    "two.sit.hqx",
  );
  await visit.drop(`${dir}/two.sit.hqx`);
  await visit.row("Timetable").locator(".tick").click();
  assert.deepEqual(await visit.names(), ["two.sit.hqx", "two.sit", "Timetable", "Café Menu"]);
  await visit.aim("For a real machine", "macbinary", "menu.bin");
  native(dir, "convert", "--unwrap", "--only", "Café Menu", "--to", "macbinary", "two.sit.hqx", "menu.bin");
  assert.deepEqual(await visit.downloadBytes(), fs.readFileSync(`${dir}/menu.bin`));
});

visiting("an INF pair is one entry, whose name and address can be edited", async (visit, dir, page) => {
  const pair = `${SAMPLES}/from-spec/inf/TIDES`;
  await visit.drop(pair, `${pair}.inf`);
  await visit.sees("FFFF1900 FFFF8023", "#tree");
  assert.deepEqual(await visit.names(), ["TIDES"]);
  const edit = async (field, value) => {
    await page.locator(`input[name="${field}"]`).fill(value);
    await page.keyboard.press("Enter");
  };
  await edit("acorn.load", "nonsense");
  await visit.sees("is not a value", "#fields");
  await edit("acorn.load", "&3000");
  await visit.sees("00003000 FFFF8023", "#tree");
  await edit("name", "EBB");
  await visit.row("EBB").waitFor();
  await visit.aim("For an emulator", "dfs", "ebb.ssd");
  await page.getByLabel("Include a sidecar").uncheck();
  native(dir, "convert", "--set", "acorn.load=3000", "--set", "name=EBB", "--to", "dfs", pair, "ebb.ssd");
  assert.deepEqual(await visit.downloadBytes(), fs.readFileSync(`${dir}/ebb.ssd`));
});

visiting("a container is read with its sidecar", async (visit, dir) => {
  native(dir, "convert", GAMES, "games.tap");
  await visit.drop(`${dir}/games.tap`, `${dir}/games.tap.mf.json`);
  await visit.row("READ.ME").waitFor();
  await visit.aim("For a real machine", "binary2");
  assert.deepEqual(await visit.downloadBytes(), fs.readFileSync(GAMES));
});

visiting("a folder converts as it does on disk", async (visit, dir, page) => {
  fs.cpSync(`${SAMPLES}/from-spec/inf`, `${dir}/in/inner`, { recursive: true });
  for (const name of ["END.", "A*B"]) fs.writeFileSync(`${dir}/in/${name}`, name);
  await visit.drop(`${dir}/in`);
  await visit.row("inner").dblclick();
  await visit.row("Harbour").waitFor();
  await visit.aim("For this computer", "files");
  await page.getByLabel("Include a sidecar").uncheck();
  native(dir, "extract", "--sidecar", "never", "in", "out");
  assert.deepEqual(await visit.downloadUnzipped(), tree(`${dir}/out`));
});

visiting("open containers go in folders of their own, and a closed one travels whole", async (visit, dir, page) => {
  await page
    .locator("#files-input")
    .setInputFiles([GAMES, `${SAMPLES}/from-spec/Tide.tap`, `${SAMPLES}/nulib2/FERRY.SHK`]);
  await visit.row("tide code").waitFor();
  await visit.row("FERRY.SHK").locator(".twist").click();
  await page.getByLabel("Include a sidecar").uncheck();
  const files = await visit.downloadUnzipped();
  native(dir, "extract", "--sidecar", "never", GAMES, "out/GAMES.BNY");
  native(dir, "extract", "--sidecar", "never", `${SAMPLES}/from-spec/Tide.tap`, "out/Tide.tap");
  assert.deepEqual(files, { ...tree(`${dir}/out`), "FERRY.SHK": fs.readFileSync(`${SAMPLES}/nulib2/FERRY.SHK`) });
});

visiting("files are added to a disk, which keeps its name", async (visit, dir, page) => {
  native(dir, "convert", "--sidecar", "never", "--set", "volume.name=MINE", GAMES, "old.po");
  const added = `${SAMPLES}/nulib2/FERRY.SHK`;
  await visit.drop(`${dir}/old.po`);
  await visit.row("READ.ME").waitFor();
  await visit.sees("Volume name", "#fields");
  await visit.sees("143,360 bytes", '#fields [title="volume.size"]');
  assert.equal(await page.locator("#separate").isVisible(), false);
  await visit.drop(added);
  await visit.aim("For an emulator", "prodos", "new");
  await page.getByLabel("A folder for each container").uncheck();
  await page.getByLabel("Include a sidecar").uncheck();
  native(dir, "convert", "old.po", added, "new.po");
  const saved = await visit.download();
  assert.match(saved, /\/new\.po$/);
  assert.deepEqual(fs.readFileSync(saved), fs.readFileSync(`${dir}/new.po`));
});

visiting("advice names the page's controls, and following it works", async (visit, dir, page) => {
  fs.writeFileSync(`${dir}/LARGE`, Buffer.alloc(200_000, "x"));
  await visit.drop(`${dir}/LARGE`);
  await visit.aim("For an emulator", "tap");
  await visit.sees("; untick it, or use zip", "#plan .error");
  await visit.aim("For an emulator", "prodos");
  const resize = async (size) => {
    await page.locator("#volume-size").fill(size);
    await page.keyboard.press("Enter");
  };
  await resize("huge");
  await visit.sees(/^Size .*huge/, "#plan .error");
  await resize("140K");
  await visit.sees("; size 800K would hold them", "#plan .error");
  await resize("1440K");
  await visit.sees("start with a disk that does", "#plan > :last-child");
  await page.getByLabel("Include a sidecar").uncheck();
  assert.equal((await visit.downloadBytes()).length, 1440 * 1024);
});

visiting("the format and the name that are suggested suit the entries", async (visit, dir, page) => {
  const suggested = (name) => page.locator(`#output-name[placeholder="${name}"]`).waitFor();
  const startAgain = () => page.getByRole("button", { name: "Start again" }).click();
  native(dir, "convert", "--to", "zip", `${SAMPLES}/from-spec/inf`, "Tides 1.1.zip");
  native(dir, "convert", `${SAMPLES}/from-spec/Cafe.bin`, "Cafe.sit.hqx");
  await visit.drop(`${dir}/Tides 1.1.zip`);
  await page.getByLabel("For an emulator").check();
  await suggested("Tides 1.1.ssd");
  await page.locator("#format").selectOption("adfs");
  await page.locator("#variant").selectOption("l");
  await suggested("Tides 1.1.adl");
  await startAgain();
  await visit.drop(`${dir}/Cafe.sit.hqx`);
  await suggested("Cafe.hfs");
});

visiting("damage is named, nothing is written unasked, and the page goes on", async (visit, dir, page) => {
  fs.writeFileSync(`${dir}/cut.bny`, fs.readFileSync(GAMES).subarray(0, 300));
  await visit.drop(`${dir}/cut.bny`);
  await visit.sees("cut.bny", "#messages .error");
  await visit.sees("cut.bny", "#plan .error");
  assert.equal(await page.locator("#download").isDisabled(), true);
  await page.getByLabel("Save what can be saved").check();
  assert.equal((await visit.downloadUnzipped())["GAMES/LANDER"].length, 300 - 256);

  await page.getByRole("button", { name: "Start again" }).click();
  await visit.drop(GAMES);
  await visit.row("READ.ME").waitFor();
  await visit.aim("For a real machine", "nufx", "games.shk");
  await page.getByLabel("Include a sidecar").uncheck();
  native(dir, "convert", GAMES, "games.shk");
  assert.deepEqual(await visit.downloadBytes(), fs.readFileSync(`${dir}/games.shk`));
});

visiting("markup in a name, a comment or content stays text", async (visit, dir, page) => {
  const markup = "<img src=x onerror=alert(1)>";
  fs.writeFileSync(`${dir}/text`, `<script>alert(2)</script>${markup}`);
  native(
    dir,
    "convert",
    "--set",
    `name=${markup}`,
    "--set",
    `comment=${markup}`,
    "--set",
    "mac.type=TEXT",
    "--sidecar",
    "never",
    "--to",
    "macbinary",
    "text",
    `${markup}.bin`,
  );
  await visit.drop(`${dir}/${markup}.bin`);
  await visit.row(markup).click();
  await visit.sees("<script>alert(2)</script>", "#bytes");
  await visit.aim("For a real machine", "binary2", "plain.bny");
  await page.getByLabel("Include a sidecar").uncheck();
  await visit.sees(markup, "#plan");
  native(dir, "convert", `${markup}.bin`, "plain.bny");
  assert.deepEqual(await visit.downloadBytes(), fs.readFileSync(`${dir}/plain.bny`));
  assert.equal(await page.locator("img, main script").count(), 0);
});

visiting("a file that is too large is refused", async (visit, dir) => {
  fs.writeFileSync(`${dir}/huge`, "");
  fs.truncateSync(`${dir}/huge`, 3 * 2 ** 30);
  await visit.drop(`${dir}/huge`);
  await visit.sees("huge is 3.0 GiB, which is too large for a web page");
});

visiting("a file that cannot be read is not taken for an empty one", async (visit, dir) => {
  fs.symlinkSync("nowhere", `${dir}/dangling`);
  fs.writeFileSync(`${dir}/empty`, "");
  await visit.drop(`${dir}/dangling`);
  await visit.sees("dangling cannot be read", "#messages .error");
  await visit.drop(`${dir}/empty`);
  await visit.row("empty").waitFor();
  assert.deepEqual(await visit.names(), ["empty"]);
});

visiting("5,000 entries need few elements, and the last is in reach", async (visit, dir, page) => {
  fs.mkdirSync(`${dir}/many`);
  for (let number = 1000; number < 6000; number++) fs.writeFileSync(`${dir}/many/F${number}`, "");
  native(dir, "convert", "--sidecar", "never", "many", "many.zip");
  await visit.drop(`${dir}/many.zip`);
  await visit.sees("5,000 of 5,000 chosen");
  await page.locator("#tree").hover();
  await page.mouse.wheel(0, 1e6);
  await visit.row("F5999").waitFor();
  assert.ok((await visit.names()).length < 100);
});

visiting("a conversion shows progress and can be cancelled, and the page goes on", async (visit, dir, page) => {
  fs.writeFileSync(`${dir}/large`, "");
  fs.truncateSync(`${dir}/large`, 2 ** 30);
  await visit.drop(GAMES, `${dir}/large`);
  await visit.row("READ.ME").waitFor();
  await visit.aim("For this computer", "zip");
  await visit.planned();
  await page.locator("#download").click();
  await page.locator("#progress[value]").waitFor();
  await page.getByRole("button", { name: "Cancel" }).click();
  await visit.row("large").locator(".tick").click();
  await visit.aim("For a real machine", "binary2");
  assert.deepEqual(await visit.downloadBytes(), fs.readFileSync(GAMES));
});

visiting("the keyboard alone gets from the sample to a download", async (visit, dir, page) => {
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  async function tabTo(id, key = "Tab") {
    for (let presses = 0; (await page.evaluate(() => document.activeElement.id)) !== id; presses++) {
      assert.ok(presses < 40, `the keyboard does not reach #${id}`);
      await press(key);
    }
  }
  await tabTo("try");
  await press("Enter");
  await page.locator("#tree:focus").waitFor();
  await tabTo("tick-none", "Shift+Tab");
  await press("Enter", "Tab", "ArrowDown", "ArrowDown", "ArrowRight");
  await visit.row("READ.ME").waitFor();
  await press("Space");
  await tabTo("format");
  await press("Shift+Tab", "ArrowUp", "Tab");
  await page.keyboard.type("Binary");
  await tabTo("download");
  assert.deepEqual(await visit.downloadBytes(() => press("Enter")), fs.readFileSync(GAMES));
});

visiting(
  "a phone's screen holds it all, and the licences",
  async (visit, dir, page) => {
    await page.getByRole("button", { name: "Try a sample" }).tap();
    await visit.row("WELCOME").tap();
    await visit.sees("WELCOME ABOARD", "#bytes");
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    await page.getByRole("button", { name: "Licences" }).tap();
    for (const library of ["bzip2", "cjson", "libdeflate", "libmd", "libzip", "utf8proc", "zlib", "emscripten"])
      await visit.sees(`==== ${library}`, "dialog");
  },
  { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true, colorScheme: "dark" },
);
