// Writes pages with the `cdpp` binary, and opens them in headless Chromium.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, afterEach } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const root = path.resolve(import.meta.dirname, "../..");
const target = path.resolve(root, process.env.CARGO_TARGET_DIR ?? "target");
const binary = path.resolve(process.env.CDPP ?? path.join(target, "release/cdpp"));
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "cdpp-page-"));
for (const examples of ["ma-files", "ev-files"]) {
  fs.cpSync(path.join(root, examples), path.join(folder, examples), { recursive: true });
}

const onPath = process.env.PATH.split(path.delimiter).map((place) => path.join(place, "chromium"));
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? onPath.find(fs.existsSync),
});

/** Errors in the console, and requests for anything but the page. A test fails if any is left. */
export const complaints = [];

afterEach(async () => {
  await Promise.all(browser.contexts().map((context) => context.close()));
  assert.deepEqual(complaints.splice(0), []);
});

after(async () => {
  await browser.close();
  fs.rmSync(folder, { recursive: true });
});

export function cdpp(line, { files = {}, status = 0 } = {}) {
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(path.join(folder, name), text);
  const result = spawnSync(binary, line.split(" "), { cwd: folder, encoding: "utf8" });
  assert.equal(result.status, status, result.error ?? result.stderr);
}

/** Runs `cdpp view` with these options, and opens its page offline. */
export async function view(options, setup) {
  cdpp(`view ${options} -o page.html`, setup);
  const page = await browser.newPage({ offline: true, viewport: { width: 1400, height: 860 } });
  page.setDefaultTimeout(120_000);
  const address = pathToFileURL(path.join(folder, "page.html")).href;
  page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.stack));
  page.on("request", (request) => request.url() !== address && complaints.push(request.url()));
  await page.goto(address);
  await page.locator("body[data-ready], #notices .error").first().waitFor();
  await settled(page);
  return page;
}

/** Waits until what a change of size or a scroll sets off has been drawn. */
export function settled(page) {
  return page.evaluate(
    () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))),
  );
}

export const cursor = (page) => page.inputValue("#time");

export async function moveTo(page, time) {
  await page.fill("#time", time);
  await page.locator("#time").blur();
}

export async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

/** The text of the rows that match, with `|` between columns. */
export function rows(page, selector) {
  return page.$$eval(selector, (found) =>
    found.map((row) => [...row.children].map((cell) => cell.textContent).join("|")),
  );
}

/** The colour of a canvas at a share of its width and height. */
export function pixel(page, selector, across, down) {
  const read = (canvas, [x, y]) =>
    [...canvas.getContext("2d").getImageData(x * canvas.width, y * canvas.height, 1, 1).data].slice(
      0,
      3,
    );
  return page.$eval(selector, read, [across, down]);
}

export const picture = (page, selector) => page.$eval(selector, (canvas) => canvas.toDataURL());
