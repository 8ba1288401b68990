// Drives the page, opened from disk in headless Chromium, as a user would.
import assert from "node:assert/strict";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { WEB, newFolder, run, tree } from "./support.mjs";

export const PAGE = path.join(WEB, "metaferry.html");

export function launch() {
  const { chromium } = createRequire(import.meta.url)("playwright-core");
  const onPath = process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, "chromium"));
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? onPath.find(fs.existsSync),
    args: ["--disable-gpu"],
  });
}

export class Visit {
  /** Requests, dialogs and errors, of which there should be none. */
  surprises = [];

  static async begin(browser, options = {}) {
    const self = new Visit();
    const page = (self.page = await browser.newPage({
      viewport: { width: 1280, height: 760 },
      offline: true,
      ...options,
    }));
    const address = pathToFileURL(PAGE).href;
    page.context().on("request", (request) => {
      if (request.url() !== address && !/^(blob|data):/.test(request.url())) self.surprises.push(request.url());
    });
    page.on("dialog", (dialog) => self.surprises.push(dialog.message()));
    page.on("pageerror", (error) => self.surprises.push(error.stack));
    page.on("console", (message) => message.type() === "error" && self.surprises.push(message.text()));
    await page.goto(address);
    return self;
  }

  async end() {
    await this.page.close();
    assert.deepEqual(this.surprises, []);
  }

  /** A real drag from the desktop. */
  async drop(...files) {
    const session = await this.page.context().newCDPSession(this.page);
    for (const type of ["dragEnter", "dragOver", "dragOver", "drop"])
      await session.send("Input.dispatchDragEvent", {
        type,
        x: 100,
        y: 200,
        data: { items: [], files, dragOperationsMask: 1 },
      });
  }

  row(name) {
    return this.page.getByRole("treeitem").filter({ has: this.page.getByTitle(name, { exact: true }) });
  }

  names() {
    return this.page.locator(".row .name").allTextContents();
  }

  sees(text, where = "body") {
    return this.page.locator(where).getByText(text).first().waitFor();
  }

  async aim(job, format, name = "") {
    await this.page.getByLabel(job).check();
    await this.page.locator("#format").selectOption(format);
    await this.page.getByLabel("Save as").fill(name);
    await this.page.getByLabel("Save as").blur();
  }

  planned() {
    return this.page.locator('#plan[aria-busy="false"]').waitFor({ state: "attached" });
  }

  /** Gives the download's path. */
  async download(press = () => this.page.locator("#download").click()) {
    await this.planned();
    const [download] = await Promise.all([this.page.waitForEvent("download"), press()]);
    const saved = path.join(newFolder(), download.suggestedFilename());
    await download.saveAs(saved);
    return saved;
  }

  async downloadBytes(press) {
    return fs.readFileSync(await this.download(press));
  }

  async downloadUnzipped() {
    const folder = newFolder();
    run(folder, "unzip", ["-q", await this.download()], { env: { ...process.env, LC_ALL: "C.UTF-8" } });
    return tree(folder);
  }
}
