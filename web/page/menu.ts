// The menu of programs, and the choice of light or dark.

import { assets } from "./assets";
import { byId, html } from "./dom";
import { keep, kept, type Program, written } from "./program";

const FACTORIAL = `; The factorial of 5, by recursion.
        lit 5
        call factorial
        halt

factorial:
        jlt.keep 2, done
        dup
        add -1
        call factorial
        mul
done:   ret r0
`;

export const FIRST = written("1 2 + 4 * 3 +");

const files = (isKernel: boolean) =>
  assets.examples
    .filter((it) => it.name.startsWith("kernels/") === isKernel)
    .map(({ name, text }): [string, Program] => [
      name.replace(/^.*\/|\.rpn$/g, ""),
      written(text, "rpn", name),
    ]);

const GROUPS: Record<string, [label: string, program: Program][]> = {
  "To begin with": [
    ["An expression in RPN", FIRST],
    ["A formula in infix", written("3 + 4 * 2 / (1 - 5)^2", "infix")],
    ["Recursion in assembly", written(FACTORIAL, "assembly", "factorial.s")],
  ],
  Programs: files(false),
  Kernels: files(true),
};

export function offerPrograms(open: (program: Program) => void) {
  const menu = byId<HTMLSelectElement>("examples");
  for (const [label, entries] of Object.entries(GROUPS)) {
    menu.append(html("optgroup", { label }, ...entries.map(([name]) => html("option", {}, name))));
  }
  menu.onchange = () => {
    const chosen = Object.values(GROUPS).flat()[menu.selectedIndex - 1];
    if (chosen) open(chosen[1]);
  };
}

/** The program is no longer the one that the menu shows. */
export function leaveMenu() {
  byId<HTMLSelectElement>("examples").selectedIndex = 0;
}

export function offerThemes() {
  const [key, { style }] = ["hamblin.theme", document.documentElement];
  style.colorScheme = kept(key) ?? "";
  byId("theme").onclick = () => {
    const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    const other = (style.colorScheme || system) === "dark" ? "light" : "dark";
    style.colorScheme = other === system ? "" : other;
    keep(key, style.colorScheme);
  };
}
