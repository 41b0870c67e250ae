// Holds the page to the command, on every program in `programs/`.

import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { test } from "node:test";
import { drop, FOLDER, hamblin, ROOT, shows, visit } from "./browser.js";

/** A program that does not end is compared in this cycle. */
const ENDLESS_CYCLES = 20_000;
const PROGRAMS = join(ROOT, "programs");

/**
 * Waits until the page has the cycles of the command's `run`, and compares the rest.
 * @param {import("./browser.js").Page} page @param {string} run
 */
async function compare(page, run) {
  const { cycles, stack, output, trap } = JSON.parse(run);
  const count = cycles.toLocaleString("en");
  await shows(page, "#outcome", trap ? `Paused in cycle ${count}` : `Halted after ${count} cycles`);
  const cells = await page.locator("#nest .value").allTextContents();
  assert.deepEqual(cells.reverse().map(Number), stack);
  assert.equal((await page.locator("#screen .printed").allTextContents()).join(""), output);
}

test("each program has the command's stack, output and cycles", async (t) => {
  const page = await visit(t);
  const names = readdirSync(PROGRAMS, { recursive: true, encoding: "utf8" });
  const files = names.filter((it) => it.endsWith(".rpn")).map((it) => join(PROGRAMS, it));
  assert(files.length > 20);
  for (const [mode, flags] of Object.entries({ plain: [], optimised: ["-O"] })) {
    await page.check(`[value=${mode}]`);
    for (const file of files) {
      await t.test([basename(file), ...flags].join(" "), async () => {
        const text = readFileSync(file, "utf8");
        const lines = [...text.matchAll(/^# input: (.*)/gm)].map((it) => it[1] ?? "");
        const isEndless = text.includes("# trap: cycle-limit");
        const limit = isEndless ? ["--max-cycles", `${ENDLESS_CYCLES}`] : [];
        const run = (/** @type {string[]} */ ...more) =>
          hamblin(
            ["run", file, "--json", ...flags, ...more],
            lines.map((it) => `${it}\n`).join(""),
          );
        await page.selectOption("#examples", basename(file, ".rpn"));
        if (isEndless) {
          await shows(page, "#run", "Stop");
          await page.fill("#moment", `${ENDLESS_CYCLES}`);
        }
        for (const line of lines) {
          await shows(page, "#outcome", /^Waiting/);
          await page.fill("#line", line);
          await page.keyboard.press("Enter");
        }
        if (lines.length) await page.click("#end-input");
        await compare(page, run(...limit));
        const stimulus = file.replace(/rpn$/, "vcd");
        if (existsSync(stimulus)) {
          await page.click("#start");
          await shows(page, "#outcome", "Paused in cycle 0");
          await page.click("#play");
          await compare(page, run("--stimulus", stimulus));
        }
      });
    }
  }
});

test("so has a C program that is dropped as a .wasm file", async (t) => {
  const [page, module] = [await visit(t), join(FOLDER, "roots.wasm")];
  hamblin(["cc", join(ROOT, "examples/c/roots.c"), "-o", module]);
  await drop(page, "roots.wasm", readFileSync(module));
  await compare(page, hamblin(["run", module, "--json"]));
  await shows(page, "#screen", /^1: 2\.236067977499790 /m);
  await page.check("[value=optimised]");
  await compare(page, hamblin(["run", module, "--json", "-O"]));
  await drop(page, "cut.wasm", readFileSync(module).subarray(0, 100));
  await shows(page, "#problems", /^error /);
});
