// What stands below the editor: the result, the problems, and the shunting yard's steps.

import { byId, counted, grouped, html, span } from "./dom";
import type { Editor } from "./editor";
import type { Problem, View } from "./protocol";

export function showProblems(problems: Problem[], editor: Editor) {
  const item = ({ severity, message, hint, place }: Problem) => {
    const where = place ? ` at ${editor.position(place.start)}` : "";
    const button = html("button", { class: `problem ${severity}`, type: "button" });
    button.append(html("b", {}, severity + where), " ", message, span("hint", hint ?? ""));
    button.onclick = () => place && editor.select(place);
    return button;
  };
  byId("problems").replaceChildren(...problems.map(item));
  editor.showProblems(problems);
}

export function showResult(view: View | undefined, isRunning: boolean) {
  byId("result").textContent = view?.result ?? "";
  byId("outcome").textContent = outcome(view, isRunning);
  document.body.setAttribute("data-state", isRunning ? "running" : (view?.status ?? "none"));
}

function outcome(view: View | undefined, isRunning: boolean) {
  if (!view) return "Nothing to run";
  if (isRunning) return "Running…";
  const status = view.exitStatus ? `, with status ${view.exitStatus}` : "";
  return {
    halted: `Halted after ${counted(view.cycles, "cycle")}${status}`,
    trapped: `Trapped in cycle ${grouped(view.cycles)}`,
    waiting: "Waiting for input at the terminal",
    paused: `Paused in cycle ${grouped(view.cycles)}`,
  }[view.status];
}

export function showYard(steps: string[][] | null | undefined) {
  const row = (cells: string[]) => html("tr", {}, ...cells.map((it) => html("td", {}, it)));
  byId("yard").hidden = !steps;
  byId("yard-steps").replaceChildren(...(steps ?? []).map(row));
}
