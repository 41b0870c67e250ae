// Draws the lanes of a waveform.

import { clipped, grouped, svg } from "./dom";
import type { Lane, Waves } from "./protocol";

/** As `#lanes li` in the style sheet. */
export const LANE_HEIGHT = 26;
const [HIGH, LOW] = [4, LANE_HEIGHT - 4];
const LETTER = 7.2;

/** The cycles that are in sight: the one at the left edge, and the pixels to each. */
export interface Sight {
  first: number;
  scale: number;
  width: number;
}

/** The ruler, the cursor at `cycle`, and a lane for each signal. */
export function draw(waves: Waves, sight: Sight, cycle: number): SVGElement[] {
  const height = LANE_HEIGHT * (waves.lanes.length + 1);
  const x = (cycle: number) => (cycle - sight.first) * sight.scale;
  const cursor = { class: "cursor", x: x(cycle), width: Math.max(2, sight.scale), height };
  const lanes = waves.lanes.map((lane, index) =>
    svg(
      "g",
      {
        class: `lane ${lane.kind}`,
        "data-signal": lane.path,
        transform: `translate(0 ${LANE_HEIGHT * (index + 1)})`,
      },
      ...(lane.kind === "clock" ? clock(waves, sight, x) : stretches(lane, waves.end, sight, x)),
    ),
  );
  return [ruler(sight, x, height), ...lanes, svg("rect", cursor)];
}

type Scale = (cycle: number) => number;

function ruler({ first, scale, width }: Sight, x: Scale, height: number) {
  const last = first + width / scale;
  const least = (grouped(Math.ceil(last)).length * LETTER + 16) / scale;
  const power = 10 ** Math.max(0, Math.floor(Math.log10(least)));
  const step = [1, 2, 5].map((it) => it * power).find((it) => it >= least) ?? 10 * power;
  const group = svg("g", { class: "ruler" });
  for (let cycle = Math.floor(first / step) * step; cycle < last; cycle += step) {
    group.append(
      svg("path", { d: `M${x(cycle)} 6V${height}` }),
      svg("text", { x: x(cycle) + 5, y: 17 }, grouped(cycle)),
    );
  }
  return group;
}

function clock({ first, end }: Waves, { scale }: Sight, x: Scale) {
  if (scale < 4) {
    return [
      svg("rect", {
        class: "blur",
        x: x(first),
        y: HIGH,
        width: x(end) - x(first),
        height: LOW - HIGH,
      }),
    ];
  }
  const beat = `V${HIGH}h${scale / 2}V${LOW}h${scale / 2}`;
  return [svg("path", { d: `M${x(first)} ${LOW}${beat.repeat(end - first)}` })];
}

function stretches({ kind, changes }: Lane, end: number, { width }: Sight, x: Scale) {
  const middle = (HIGH + LOW) / 2;
  const texts: SVGElement[] = [];
  const parts = changes.map(([cycle, text], index) => {
    const [left, right] = [x(cycle), x(changes[index + 1]?.[0] ?? end)];
    if (kind === "bit") {
      const level = text === "1" ? HIGH : LOW;
      return `${index ? `V${level}` : `M${left} ${level}`}H${right}`;
    }
    if (text === "") return `M${left} ${middle}H${right}`;
    const [from, to] = [Math.max(0, left), Math.min(width, right)];
    const letters = Math.floor((to - from - 5) / LETTER);
    if (letters >= Math.min(3, text.length)) {
      texts.push(svg("text", { x: (from + to) / 2, y: middle + 4 }, clipped(text, letters)));
    }
    const slant = Math.min(3, (right - left) / 2);
    return `M${left} ${middle}L${left + slant} ${HIGH}H${right - slant}L${right} ${middle}L${right - slant} ${LOW}H${left + slant}z`;
  });
  return [svg("path", { d: parts.join("") }), ...texts];
}
