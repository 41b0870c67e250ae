// Uses the page as a visitor does.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { deflateSync } from "node:zlib";
import {
  ADDRESS,
  download,
  drop,
  FOLDER,
  hamblin,
  output,
  shows,
  visit,
  write,
} from "./browser.js";

const NEST = "#nest .value";
const FIRST = "1 2 + 4 * 3 +";

test("it opens on an expression that has run, and steps both ways", async (t) => {
  const page = await visit(t, "");
  await page.addInitScript(() => {
    const look = () => document.querySelector("#result:not(:empty)") && performance.mark("result");
    new MutationObserver(look).observe(document, { childList: true, subtree: true });
  });
  await page.goto(ADDRESS);
  await shows(page, "#result", "15");
  const time = await page.evaluate(() => performance.getEntriesByName("result")[0]?.startTime);
  t.diagnostic(`the first result came after ${time?.toFixed()} ms`);
  await shows(page, ".cm-content", FIRST);
  await page.click("#start");
  await shows(page, ".cm-content .present", "1");
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("ArrowRight");
  await shows(page, NEST, "2 1");
  await shows(page, ".row.present .text", "add");
  await shows(page, "[data-unit=alu].lit .value", "3");
  assert.equal(await page.locator('.lit > [data-wire="n2 a"]').count(), 1);
  assert.equal(await page.locator("[data-unit=multiply].lit").count(), 0);
  for (const button of ["#word-on", "#instruction-on", "#cycle-on"]) await page.click(button);
  await shows(page, "#cycle", "5");
  await shows(page, "[data-unit=multiply].lit .label", "multiply");
  for (const button of ["#cycle-back", "#instruction-back", "#word-back"]) await page.click(button);
  await shows(page, "#cycle", "2");
  await shows(page, NEST, "2 1");
});

test("an edit runs, shows its errors, and survives a reload", async (t) => {
  const page = await visit(t);
  await write(page, "1 2 dupp");
  await shows(page, ".cm-lintRange-error", "dupp");
  await shows(page, "#problems", /error at 1:5.*dup/);
  await write(page, "1 2 #10");
  await shows(page, ".cm-lintRange-warning", "#10");
  await write(page, "1 0 div");
  await shows(page, "#problems", /trap at 1:5 divide-by-zero/);
  const deep = `${"1 if\n".repeat(999)}${"then\n".repeat(999)} 7 2 /`;
  await drop(page, "deep.rpn", Buffer.from(deep));
  await shows(page, "#result", "3.5");
  await page.selectOption("#language", "assembly");
  await write(page, "lit 6\nmul 7\nhalt");
  await shows(page, "#result", "42");
  await page.selectOption("#language", "infix");
  await write(page, "2 * (3 + 4)");
  await shows(page, "#yard tbody tr:last-child td:nth-child(3)", "2 3 4 + *");
  await page.check("[value=optimised]");
  await shows(page, "#rows .text", "lit 14 halt");
  await shows(page, "#cost", /^6 → 2 instructions/);
  await page.reload();
  await shows(page, "#rows .text", "lit 14 halt");
  await shows(page, ".cm-content", "2 * (3 + 4)");
});

test("--pure takes a fused instruction apart", async (t) => {
  const page = await visit(t);
  await write(page, "cycles 1000 xor");
  await page.check("[value=optimised]");
  await shows(page, "#rows .text", /xor 1000 halt$/);
  await page.keyboard.press("ArrowRight");
  await shows(page, "#rows .text", /lit 1000 xor halt$/);
  await shows(page, "#cost", /^3 → 5 instructions/);
});

test("a breakpoint stops the run in both directions, and stays through an edit", async (t) => {
  const page = await visit(t);
  await write(page, "0.5 value sum\n: add {: x :}\nsum x + to sum ;\n3 0 do i add loop sum");
  await shows(page, "#result", "3.5");
  await page.click(".cm-lineNumbers >> text=/^3$/");
  await shows(page, ".cm-content .breakpoint", "sum");
  await page.click("#run-back");
  await shows(page, "#variables .cell", "x2 sum1.5");
  await shows(page, "#returns .value", /^x = 2 to line 4/);
  await page.click("#run-back");
  await shows(page, "#variables .cell", "x1 sum0.5");
  await page.click(".cm-content");
  await page.keyboard.press("Control+Home");
  await page.keyboard.type("1");
  await shows(page, "#variables .cell", "x0 sum10.5");
  await page.click(".row[aria-selected=true]");
  await page.keyboard.press("c");
  await shows(page, "#result", "13.5");
});

test("an endless loop leaves the page alive, and stops at once", async (t) => {
  const page = await visit(t);
  await write(page, "0 begin 1 +% dup . again");
  await shows(page, "#cycle", /,\d+,/);
  const began = Date.now();
  await page.keyboard.press("Escape");
  await shows(page, "#outcome", /^Paused/);
  t.diagnostic(`it stopped in ${Date.now() - began} ms`);
  await page.waitForTimeout(300);
  const cycle = await page.textContent("#cycle");
  await page.waitForTimeout(300);
  assert.equal(await page.textContent("#cycle"), cycle);
  assert.equal((await page.textContent("#screen"))?.length, 4096);
  await page.click("#run");
  await shows(page, "#run", "Stop");
  await page.click("#run");
  await shows(page, "#run", "Run");
});

test("the board's buttons and pins reach the program, and the calculator answers", async (t) => {
  const page = await visit(t);
  await write(
    page,
    "3 output  begin buttons until  buttons leds  1 3 pin!  begin 5 pin@ 0= until 7",
  );
  await shows(page, "#run", "Stop");
  await page.click("#button2");
  await page.waitForSelector("[aria-label='LED 2 is on']");
  await page.waitForSelector("#pin3:disabled[aria-pressed=true]");
  await page.click("#pin5");
  await shows(page, "#result", "7");
  await page.selectOption("#examples", "calculator");
  await shows(page, "#outcome", /^Waiting/);
  await page.fill("#line", "1 2 + 4 * sqrt");
  await page.keyboard.press("Enter");
  await shows(page, "#screen", /Return\.\n1 2 \+ 4 \* sqrt\n3\.464102 \n$/);
});

test("the waveform takes any signal, zooms, pans, and moves the run", async (t) => {
  const page = await visit(t);
  await shows(page, "[data-signal=mnemonic] text", "lit lit add lit mul lit add halt");
  await page.waitForSelector("#signals option", { state: "attached" });
  await page.fill("#signal", "core.alu.a");
  await page.keyboard.press("Enter");
  await page.waitForSelector("[data-signal='core.alu.a']");
  await page.locator("[data-signal=mnemonic] text").nth(2).click();
  await shows(page, "#cycle", "2");
  await page.click("#zoom-in", { clickCount: 2 });
  await shows(page, "[data-signal=mnemonic] text", /^(?!.*halt).*add/);
  await page.click("#pan-right", { clickCount: 3, delay: 50 });
  await shows(page, "[data-signal=mnemonic] text", /halt$/);
});

test("a link holds the program, and what it holds is only text", async (t) => {
  const [page, markup] = [await visit(t), "<img/src=x/onerror=alert(1)>"];
  const text = `: ${markup} ." ${markup}" 6 ; ${markup} 7 *`;
  await write(page, text);
  await page.click("#share");
  await page.waitForURL(/#/);
  const other = await visit(t, page.url().replace("name=program", `name=${markup}`));
  await shows(other, "#result", "42");
  await shows(other, ".cm-content", text);
  await shows(other, "#screen", markup);
  await shows(other, "#name", markup);
  assert.equal(await other.locator("img:not(.cm-widgetBuffer)").count(), 0);
  const refusals = {
    [page.url().slice(0, -9)]: /damaged/,
    [`${ADDRESS}#code=${deflateSync(Buffer.alloc(3 << 20)).toString("base64url")}`]: /2 MiB/,
    [`${ADDRESS}#code=${"A".repeat(70_000)}`]: /64 KiB/,
  };
  for (const [link, message] of Object.entries(refusals)) {
    await other.goto(link);
    await shows(other, "#notice", message);
  }
  await shows(other, "#result", "42");
  await other.goto(ADDRESS);
  await shows(other, ".cm-content", FIRST);
});

test("the downloads are the command's own files, and a dropped image runs", async (t) => {
  const page = await visit(t);
  const [vcd, own] = [await download(page, "vcd"), join(FOLDER, "own.vcd")];
  const read =
    "import sys, pywellen; print(pywellen.Waveform(sys.argv[1])['hamblin.n1'].signal.value_at(10**9))";
  assert.equal(output("python3", ["-c", read, vcd]), "15\n");
  hamblin(["eval", FIRST, "--vcd", own]);
  assert(readFileSync(vcd).equals(readFileSync(own)));
  const core = readFileSync(await download(page, "verilog"), "utf8");
  assert.match(core, /^module hamblin_core\b/m);
  assert.equal(hamblin(["run", await download(page, "hex")]), "15\n");
  const image = await download(page, "image");
  assert.equal(hamblin(["run", image]), "15\n");

  await write(page, "0");
  await drop(page, "first.img", readFileSync(image));
  await shows(page, "#result", "15");
  await shows(page, ".cm-content", FIRST);
  await drop(page, "cut.img", readFileSync(image).subarray(0, 40));
  await shows(page, "#problems", /cannot read cut\.img/);
  await drop(page, "huge.rpn", Buffer.alloc(3 << 20, " "));
  await shows(page, "#notice", /larger than 2 MiB/);
  await drop(page, "windows.rpn", Buffer.from("\ufeff6\r\n7 *\r\n", "utf16le"));
  await shows(page, "#result", "42");
});

test("it fits a phone, in the dark", async (t) => {
  const viewport = { width: 360, height: 740 };
  const page = await visit(t, ADDRESS, { viewport, colorScheme: "dark" });
  await shows(page, "#result", "15");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), viewport.width);
  const colour = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const dark = await colour();
  await page.click("#theme");
  assert.notEqual(await colour(), dark);
});
