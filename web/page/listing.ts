// The program's instructions. There may be 65,536, so only those in sight are in the page.

import { byId, clamp, grouped, html, span } from "./dom";
import type { Cost, Loaded, Place, Row, View } from "./protocol";

/** As `.row` in the style sheet. */
const ROW_HEIGHT = 24;

export interface Listener {
  pointed(place: Place | null): void;
  toggled(address: number): void;
}

export class Listing {
  private readonly pane = byId("listing");
  private readonly sheet = byId("rows");
  private rows: Row[] = [];
  private view: View | undefined;
  /** The row that the keyboard is on, and the editor's caret. */
  private cursor = 0;
  private caret = -1;
  /** Whether the run is slow enough for its present instruction to be shown. */
  private isSteady = true;

  constructor(listener: Listener) {
    const indexAt = (event: MouseEvent) =>
      Math.floor((event.clientY - this.sheet.getBoundingClientRect().top) / ROW_HEIGHT);
    const toggle = (index: number) => {
      const row = this.rows[index];
      if (!row) return;
      this.cursor = index;
      listener.toggled(row.address);
    };
    this.pane.onscroll = () => this.draw();
    new ResizeObserver(() => this.draw()).observe(this.pane);
    this.sheet.onpointermove = (event) =>
      listener.pointed(this.rows[indexAt(event)]?.place ?? null);
    this.sheet.onpointerleave = this.pane.onblur = () => listener.pointed(null);
    this.sheet.onclick = (event) => toggle(indexAt(event));
    this.pane.onkeydown = (event) => {
      const move = { ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10 }[event.key];
      if (move) {
        this.cursor = clamp(this.cursor + move, 0, this.rows.length - 1);
        listener.pointed(this.rows[this.cursor]?.place ?? null);
        this.reveal(this.cursor);
      } else if (event.key === "Enter" || event.key === "F9") toggle(this.cursor);
      else return;
      event.preventDefault();
    };
  }

  load(program: Loaded | undefined) {
    this.rows = program?.rows ?? [];
    [this.cursor, this.caret, this.view] = [0, -1, undefined];
    this.sheet.style.height = `${this.rows.length * ROW_HEIGHT}px`;
    byId("cost").replaceChildren(...(program ? cost(program.cost, program.baseline) : []));
    this.draw();
  }

  show(view: View, follows: boolean) {
    const hasMoved = view.pc !== this.view?.pc || !this.isSteady;
    [this.view, this.isSteady] = [view, follows];
    this.reveal(hasMoved && follows ? this.rows.findIndex((it) => it.address === view.pc) : -1);
  }

  /** Marks the instructions of the word at `offset` in the editor. */
  link(offset: number) {
    this.caret = offset;
    this.reveal(this.rows.findIndex((row) => this.isLinked(row)));
  }

  private isLinked({ place }: Row) {
    return !!place && place.start <= this.caret && this.caret <= place.end;
  }

  private reveal(index: number) {
    const [top, { scrollTop, clientHeight }] = [index * ROW_HEIGHT, this.pane];
    if (index >= 0 && (top < scrollTop || top + ROW_HEIGHT > scrollTop + clientHeight)) {
      this.pane.scrollTop = top - clientHeight / 2;
    }
    this.draw();
  }

  private draw() {
    const first = Math.max(0, Math.floor(this.pane.scrollTop / ROW_HEIGHT) - 4);
    const shown = this.rows.slice(first, first + this.pane.clientHeight / ROW_HEIGHT + 10);
    const rows = shown.map((row, at) => this.row(row, first + at));
    // A click is lost if its row is replaced, as each would be at each frame of a run.
    const isSame = rows.every((row, at) => row.isEqualNode(this.sheet.children[at] ?? null));
    if (!isSame || rows.length !== this.sheet.children.length) this.sheet.replaceChildren(...rows);
    this.pane.setAttribute("aria-activedescendant", `row-${this.cursor}`);
  }

  private row(row: Row, index: number) {
    const before = this.rows[index - 1];
    const continues = before?.word === row.word && before.place?.start === row.place?.start;
    const isMarked = this.view?.breakpoints.addresses.includes(row.address) ?? false;
    const element = html(
      "div",
      { class: "row", id: `row-${index}`, role: "option", "aria-selected": String(isMarked) },
      span("address", row.address.toString(16).padStart(4, "0")),
      span(row.place ? "word" : "word library", continues ? "" : row.word),
      span("text", row.text),
      span("bytes", row.bytes.length > 8 ? row.bytes.replaceAll(" ", "") : row.bytes),
      span("cycles", row.cycles),
    );
    element.title = [row.word, row.text, row.bytes].filter((it) => it).join("\n");
    element.style.top = `${index * ROW_HEIGHT}px`;
    element.classList.toggle("present", this.isSteady && row.address === this.view?.pc);
    element.classList.toggle("linked", this.isLinked(row));
    element.classList.toggle("cursor", index === this.cursor);
    return element;
  }
}

/** The program's size, after that of the code that it is compared with. */
function cost(now: Cost, baseline: Cost | null) {
  return (["instructions", "bytes", "cycles"] as const).flatMap((name) => {
    const [count, was] = [now[name], baseline?.[name]];
    if (count === null) return [];
    const change = was && was !== count ? [span("was", `${grouped(was)} → `)] : [];
    return [
      span(
        "",
        ...change,
        html("b", {}, grouped(count)),
        ` ${count === 1 ? name.slice(0, -1) : name}`,
      ),
    ];
  });
}
