// Draws the data path, with its values, and lights the wires that are in use.

import { byId, clipped, grouped, svg } from "./dom";
import type { View } from "./protocol";
import { FRONT, HEIGHT, NEST, UNITS, WIDTH, WIRES } from "./schematic";

/** The width of a character of a value. */
const LETTER = 9.6;

const tip = (id: string) =>
  svg(
    "marker",
    {
      id,
      viewBox: "0 0 8 8",
      refX: 7,
      refY: 4,
      markerWidth: 9,
      markerHeight: 9,
      markerUnits: "userSpaceOnUse",
      orient: "auto",
    },
    svg("path", { d: "M0 0L8 4L0 8z" }),
  );

const wire = (ends: string) => svg("path", { d: WIRES[ends] ?? "", "data-wire": ends });

const units = Object.entries(UNITS).map(([name, { box, label, about, holds }]) => {
  const [x, y, width, height] = box;
  const value = svg("text", { class: "value", x: x + width - 9, y: y + height / 2 + 15 });
  const group = svg(
    "g",
    { class: y === FRONT ? "unit front" : "unit", "data-unit": name },
    svg("title", {}, about),
    svg("rect", { x, y, width, height, rx: 6 }),
    svg("text", { class: "label", x: x + 9, y: y + height / 2 - 5 }, label),
    value,
  );
  return { name, holds, group, value, letters: Math.floor((width - 16) / LETTER) };
});

const lit = svg("g", { class: "wires lit" });
const drawing = byId<SVGSVGElement>("datapath");
drawing.setAttribute("viewBox", `0 0 ${WIDTH} ${HEIGHT}`);
drawing.append(
  svg("defs", {}, tip("tip"), tip("lit-tip")),
  svg("rect", { class: "frame", rx: 9, ...NEST }),
  svg("text", { class: "label", x: NEST.x + 11, y: NEST.y + 17 }, "nest"),
  svg("g", { class: "wires" }, ...Object.keys(WIRES).map(wire)),
  lit,
  ...units.map((unit) => unit.group),
);

export function showDatapath(datapath: View["datapath"] | undefined) {
  const wires = datapath?.wires ?? [];
  const inUse = new Set(wires.flat());
  lit.replaceChildren(...wires.map((ends) => wire(ends.join(" "))));
  for (const { name, holds, group, value, letters } of units) {
    const text = holds || inUse.has(name) ? (datapath?.values[name] ?? "") : "";
    group.classList.toggle("lit", inUse.has(name));
    value.textContent = clipped(text, letters + 4);
    // A long number is narrowed rather than cut.
    if (text.length > letters) value.setAttribute("textLength", `${letters * LETTER}`);
    else value.removeAttribute("textLength");
    value.setAttribute("lengthAdjust", "spacingAndGlyphs");
  }
  byId("datapath-cycle").textContent = datapath ? `in cycle ${grouped(datapath.cycle)}` : "";
}
