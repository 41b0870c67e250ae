// The waveform: which signals and cycles are in sight. Its cursor is the run's present cycle.

import { ask } from "./bench";
import { byId, clamp, html, notify, oneAtATime, span } from "./dom";
import { draw, LANE_HEIGHT } from "./lanes";
import { keep, kept } from "./program";
import type { View, Waves } from "./protocol";

const USUAL_SIGNALS = "clk word mnemonic pc retire n1 n2 depth";
const KEY = "hamblin.signals";
const MOST_LANES = 32;
/** The most cycles in sight, and the most and the usual pixels to a cycle. */
const [MOST_CYCLES, MOST_SCALE, USUAL_SCALE] = [8000, 160, 44];
/** A pointer that moves less than this many pixels clicks, and does not drag. */
const SLACK = 4;
/** While the program runs, the waveform is renewed once in this many milliseconds. */
const RUNNING_PAUSE = 250;

export class Waveform {
  private readonly plot = byId<SVGSVGElement>("plot");
  private signals = (kept(KEY) ?? USUAL_SIGNALS).split(" ").slice(0, MOST_LANES);
  private known: string[] = [];
  private view: View | undefined;
  private waves: Waves | undefined;
  private first = 0;
  private scale = USUAL_SCALE;
  private renewedAt = 0;
  private readonly renew = oneAtATime(() => this.fetch());

  constructor(private readonly seek: (cycle: number) => void) {
    new ResizeObserver(() => this.pan(0)).observe(byId("waves"));
    this.followPointer();
    const actions: Record<string, () => void> = {
      "zoom-in": () => this.zoom(1.6),
      "zoom-out": () => this.zoom(1 / 1.6),
      "pan-left": () => this.pan(-this.width() / 2),
      "pan-right": () => this.pan(this.width() / 2),
    };
    for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;
    const picker = byId<HTMLInputElement>("signal");
    picker.onchange = () => {
      if (picker.value && this.add(picker.value.trim())) picker.value = "";
    };
    this.listLanes();
  }

  show(view: View | undefined) {
    const hasMoved = view?.moment !== this.view?.moment;
    this.view = view;
    if (!view) {
      this.waves = undefined;
      this.first = 0;
      return this.plot.replaceChildren();
    }
    const cycles = this.width() / this.scale;
    const isInSight =
      view.datapath.cycle >= this.first && view.datapath.cycle + 1 <= this.first + cycles;
    if (hasMoved && !isInSight) {
      const lead = view.status === "paused" && !view.unfinished ? cycles / 2 : cycles - 1.25;
      this.first = Math.max(0, view.datapath.cycle - lead);
    }
    const isHurried = performance.now() - this.renewedAt < RUNNING_PAUSE;
    if (!view.unfinished || !isHurried || isInSight) this.renew();
  }

  private width() {
    return this.plot.getBoundingClientRect().width;
  }

  private async fetch() {
    if (!this.view) return;
    const first = Math.floor(this.first);
    const count = Math.ceil(this.width() / this.scale) + 1;
    // The program may be gone by the time that the worker is asked.
    this.waves = await ask("waves", { first, count, signals: this.signals }).catch(() => undefined);
    this.renewedAt = performance.now();
    this.draw();
    if (this.waves && !this.known.length) {
      this.known = await ask("signals", {});
      byId("signals").replaceChildren(...this.known.map((value) => html("option", { value })));
    }
  }

  private draw() {
    if (!this.view || !this.waves) return;
    const sight = { first: this.first, scale: this.scale, width: this.width() };
    this.plot.replaceChildren(...draw(this.waves, sight, this.view.datapath.cycle));
  }

  private pan(pixels: number) {
    const last = (this.view?.furthest ?? 0) + MOST_CYCLES;
    const isAtEnd = pixels > 0 && this.waves && this.waves.end <= this.first + 1;
    if (!isAtEnd) this.first = clamp(this.first + pixels / this.scale, 0, last);
    this.draw();
    this.renew();
  }

  /** Zooms about a pixel, or else about the cursor. */
  private zoom(factor: number, about?: number) {
    const cursor = ((this.view?.datapath.cycle ?? 0) - this.first) * this.scale;
    const x = about ?? clamp(cursor, 0, this.width());
    const cycle = this.first + x / this.scale;
    this.scale = clamp(this.scale * factor, this.width() / MOST_CYCLES, MOST_SCALE);
    this.first = cycle - x / this.scale;
    this.pan(0);
  }

  private followPointer() {
    const x = (event: MouseEvent) => event.clientX - this.plot.getBoundingClientRect().left;
    let drag: { last: number; hasMoved: boolean } | undefined;
    this.plot.onpointerdown = (event) => {
      drag = { last: x(event), hasMoved: false };
      this.plot.setPointerCapture(event.pointerId);
    };
    this.plot.onpointermove = (event) => {
      if (!drag || (!drag.hasMoved && Math.abs(x(event) - drag.last) < SLACK)) return;
      this.pan(drag.last - x(event));
      drag = { last: x(event), hasMoved: true };
    };
    this.plot.onpointerup = (event) => {
      if (drag && !drag.hasMoved) this.seek(Math.floor(this.first + x(event) / this.scale));
      drag = undefined;
    };
    this.plot.onpointercancel = () => {
      drag = undefined;
    };
    const turn = (event: WheelEvent) => {
      if (event.ctrlKey) this.zoom(1.005 ** -clamp(event.deltaY, -80, 80), x(event));
      else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) this.pan(event.deltaX);
      else if (event.shiftKey) this.pan(event.deltaY);
      else return;
      event.preventDefault();
    };
    this.plot.addEventListener("wheel", turn, { passive: false });
  }

  private add(path: string): boolean {
    const refusal = !this.known.includes(path)
      ? `there is no signal “${path}”; choose one from the list`
      : this.signals.length >= MOST_LANES && `the waveform has at most ${MOST_LANES} signals`;
    if (refusal) notify(refusal, true);
    else this.choose([...new Set([...this.signals, path])]);
    byId("waves").scrollTop = byId("waves").scrollHeight;
    return !refusal;
  }

  private choose(signals: string[]) {
    this.signals = signals;
    keep(KEY, signals.join(" "));
    this.listLanes();
    this.renew();
  }

  private listLanes() {
    this.signals = this.signals.filter((path) => path);
    const item = (path: string) => {
      const remove = html("button", { type: "button", "aria-label": `Remove ${path}` }, "×");
      remove.onclick = () => this.choose(this.signals.filter((it) => it !== path));
      return html("li", { title: path }, span("path", html("bdi", {}, path)), remove);
    };
    byId("lanes").replaceChildren(...this.signals.map(item));
    this.plot.style.height = `${LANE_HEIGHT * (this.signals.length + 1)}px`;
  }
}
