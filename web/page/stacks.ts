// The nest, the return stack and the variables.

import { byId, html, span } from "./dom";
import type { View } from "./protocol";

/** A cell: what tells it from the others as they move, its name, its value and its type. */
type Cell = [key: string, name: string, text: string, type?: string];

/** Shows `cells` in the list `id`, and marks those that have changed since it last did. */
function table(id: string) {
  const list = byId(id);
  let [last, lastMoment] = [new Map<string, string>(), -1];
  return (cells: Cell[], moment: number) => {
    const isSame = cells.length === last.size && cells.every((it) => last.get(it[0]) === it[2]);
    if (isSame && moment === lastMoment) return;
    const item = ([key, name, text, type = ""]: Cell) => {
      const kind = `cell ${type} ${last.get(key) === text ? "" : "changed"}`;
      return html("li", { class: kind, title: text }, span("name", name), span("value", text));
    };
    list.replaceChildren(...cells.map(item));
    [last, lastMoment] = [new Map(cells.map(([key, , text]) => [key, text])), moment];
  };
}

const [nest, returns, variables] = [table("nest"), table("returns"), table("variables")];

export function showStacks(view: View | undefined) {
  const { stack = [], returns: saved = [], variables: named = [], moment = -1 } = view ?? {};
  const cells = stack.map((it, at): Cell => [`${at}`, `n${stack.length - at}`, it.text, it.type]);
  nest(cells.reverse(), moment);
  returns(
    saved.map((it, at): Cell => [`${at}`, `r${saved.length - at - 1}`, it]).reverse(),
    moment,
  );
  variables(
    named.map(([name, text], at) => [`${named.length - at}`, name, text]),
    moment,
  );
}
