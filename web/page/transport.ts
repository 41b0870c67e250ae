// The buttons and the keys that move the run.

import { byId, grouped } from "./dom";
import type { Runner } from "./runner";

/** The button that each key presses, outside a field of text. The letters are the debugger's. */
const KEYS: Record<string, string> = {
  ArrowRight: "word-on",
  ArrowLeft: "word-back",
  s: "word-on",
  S: "word-back",
  i: "instruction-on",
  I: "instruction-back",
  t: "cycle-on",
  T: "cycle-back",
  c: "run",
  C: "run-back",
  Home: "start",
  "+": "zoom-in",
  "=": "zoom-in",
  "-": "zoom-out",
  "[": "pan-left",
  "]": "pan-right",
  "?": "show-keys",
};

export class Transport {
  private readonly slider = byId<HTMLInputElement>("moment");

  constructor(private readonly runner: Runner) {
    for (const step of ["word", "instruction", "cycle"] as const) {
      byId(`${step}-on`).onclick = () => runner.step(step, false);
      byId(`${step}-back`).onclick = () => runner.step(step, true);
    }
    byId("start").onclick = () => runner.seek(0);
    byId("run-back").onclick = () => runner.run(true);
    byId("run").onclick = () => (runner.isRunning ? runner.stop() : runner.run());
    const pace = byId<HTMLSelectElement>("pace");
    pace.onchange = () => {
      runner.pace = Number(pace.value);
      if (runner.isRunning) runner.run();
    };
    this.slider.oninput = () => runner.seek(this.slider.valueAsNumber);
    document.addEventListener("keydown", (event) => this.press(event));
  }

  show() {
    const { view, isRunning } = this.runner;
    byId("run-label").textContent = isRunning ? "Stop" : "Run";
    byId<HTMLFieldSetElement>("transport").disabled = !view;
    this.slider.max = String(view?.furthest ?? 0);
    if (!this.slider.matches(":active")) this.slider.value = String(view?.moment ?? 0);
    byId("cycle").textContent = grouped(view?.cycles ?? 0);
  }

  private press(event: KeyboardEvent) {
    if (event.key === "Escape" && this.runner.isRunning) this.runner.stop();
    const isChord = event.ctrlKey || event.metaKey;
    const isTyping = (event.target as Element).closest("input, select, .cm-editor");
    const plain = isChord || event.altKey || isTyping ? undefined : KEYS[event.key];
    const id = isChord && event.key === "Enter" ? "run" : plain;
    if (!id) return;
    event.preventDefault();
    byId(id).click();
  }
}
