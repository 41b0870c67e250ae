// Opens the built page from its file in Chromium, and runs the `hamblin` command to compare with.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */

/** In milliseconds. Other checks may be using the processor. */
const PATIENCE = 90_000;

export const ROOT = resolve(import.meta.dirname, "../..");
export const ADDRESS = pathToFileURL(join(ROOT, "target/web/hamblin.html")).href;
export const FOLDER = mkdtempSync(join(tmpdir(), "hamblin-web-"));

const onPath = (process.env.PATH ?? "").split(delimiter).map((it) => join(it, "chromium"));
const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
assert(executablePath, "put chromium on PATH, or name it in CHROMIUM");
const browser = await chromium.launch({
  executablePath,
  args: ["--disable-gpu", "--disable-quic"],
});
after(async () => {
  await browser.close();
  rmSync(FOLDER, { recursive: true });
});

/**
 * The page for a new visitor with no network, or a blank one if `address` is empty.
 * The test fails if it throws, logs an error or fetches.
 * @param {import("node:test").TestContext} test
 * @param {import("playwright-core").BrowserContextOptions} options
 */
export async function visit(test, address = ADDRESS, options = {}) {
  const viewport = { width: 1440, height: 900 };
  const context = await browser.newContext({ viewport, offline: true, ...options });
  context.setDefaultTimeout(PATIENCE);
  const page = await context.newPage();
  const faults = /** @type {string[]} */ ([]);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (it) => it.type() === "error" && faults.push(it.text()));
  page.on("request", (it) => /^(file|blob|data):/.test(it.url()) || faults.push(it.url()));
  test.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  if (!address) return page;
  await page.goto(address);
  await page.waitForSelector("body:not([data-state=loading])");
  return page;
}

/**
 * Waits until the text of `selector` is `wanted`, or matches it.
 * @param {Page} page @param {string} selector @param {string | RegExp} wanted
 */
export async function shows(page, selector, wanted) {
  for (const end = Date.now() + PATIENCE; ; await page.waitForTimeout(20)) {
    const text = (await page.locator(selector).allTextContents()).join(" ");
    if (typeof wanted === "string" ? text === wanted : wanted.test(text)) return;
    assert(Date.now() < end, `${selector} shows ${JSON.stringify(text)}, not ${wanted}`);
  }
}

/** Replaces the editor's text. @param {Page} page @param {string} text */
export async function write(page, text) {
  await page.click(".cm-content");
  await page.keyboard.press("Control+a");
  await page.keyboard.insertText(text);
  await page.waitForSelector("body:not([data-state=loading])");
}

/** Drops a file on the page. @param {Page} page @param {string} name @param {Buffer} bytes */
export function drop(page, name, bytes) {
  const dropIt = (/** @type {{ name: string, packed: string }} */ { name, packed }) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(
      new File([Uint8Array.from(atob(packed), (it) => it.charCodeAt(0))], name),
    );
    const event = new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true });
    document.querySelector(".cm-content")?.dispatchEvent(event);
  };
  return page.evaluate(dropIt, { name, packed: bytes.toString("base64") });
}

/** Downloads one of the menu's files, and gives its path. @param {Page} page @param {string} kind */
export async function download(page, kind) {
  await page.click("#download");
  const [file] = await Promise.all([page.waitForEvent("download"), page.click(`#get-${kind}`)]);
  const path = join(FOLDER, file.suggestedFilename());
  await file.saveAs(path);
  return path;
}

/** What `program` prints. A trap is no failure. @param {string} program @param {string[]} words */
export function output(program, words, input = "") {
  const run = spawnSync(program, words, { input, encoding: "utf8", maxBuffer: 1 << 26 });
  assert(run.status === 0 || run.status === 3, `${program} ${words}: ${run.error ?? run.stderr}`);
  return run.stdout;
}

/** @param {string[]} words */
export const hamblin = (words, input = "") =>
  output(process.env.HAMBLIN ?? join(ROOT, "target/release/hamblin"), words, input);
