// The board: its LEDs, its buttons, its pins and its terminal.

import { byId, html, span } from "./dom";
import type { View } from "./protocol";
import type { Runner } from "./runner";

const bit = (word: number, number: number) => ((word >>> number) & 1) === 1;

/** Fills the element `id` with `count` parts, the highest number first as in a binary number. */
function bank<Part extends Node>(id: string, count: number, make: (number: number) => Part) {
  const parts = Array.from({ length: count }, (_, number) => make(number));
  byId(id).append(...parts.toReversed());
  return parts;
}

export class Board {
  private readonly leds = bank("leds", 8, () => html("span", { class: "led", role: "img" }));
  private readonly buttons: HTMLButtonElement[];
  private readonly pins: HTMLButtonElement[];
  private readonly line = byId<HTMLInputElement>("line");
  private transcript = "";

  constructor(runner: Runner) {
    const input = (kind: string) => (number: number) => {
      const name = `${kind}${number}`;
      const button = html(
        "button",
        { type: "button", id: name, class: kind, "aria-label": `${kind} ${number}` },
        `${number}`,
      );
      button.onclick = () => runner.drive(name, button.ariaPressed !== "true");
      return button;
    };
    this.buttons = bank("buttons", 8, input("button"));
    this.pins = bank("pins", 32, input("pin"));
    const send = (ends: boolean) => {
      runner.type(this.line.value + (ends ? "" : "\n"), ends);
      this.line.value = "";
    };
    this.line.onkeydown = (event) => {
      if (event.key === "Enter" && !event.ctrlKey && !event.isComposing) send(false);
    };
    byId("end-input").onclick = () => send(true);
  }

  show(view: View | undefined) {
    const { leds = 0, buttons = 0, outputs = 0, levels = 0 } = view?.board ?? {};
    this.leds.forEach((led, number) => {
      led.classList.toggle("on", bit(leds, number));
      led.ariaLabel = `LED ${number} is ${bit(leds, number) ? "on" : "off"}`;
    });
    this.buttons.forEach((button, number) => {
      button.ariaPressed = String(bit(buttons, number));
    });
    this.pins.forEach((pin, number) => {
      const [isHigh, isOutput] = [bit(levels, number), bit(outputs, number)];
      pin.ariaPressed = String(isHigh);
      pin.disabled = isOutput;
      pin.title = `Pin ${number}: an ${isOutput ? "output" : "input"}, and ${isHigh ? "high" : "low"}`;
    });
    this.line.disabled = byId<HTMLButtonElement>("end-input").disabled = !view?.takesInput;
    this.showTerminal(view?.terminal ?? []);
  }

  private showTerminal(pieces: View["terminal"]) {
    const transcript = JSON.stringify(pieces);
    if (transcript === this.transcript) return;
    this.transcript = transcript;
    const screen = byId("screen");
    screen.replaceChildren(
      ...pieces.map(([text, isTyped]) => span(isTyped ? "typed" : "printed", text)),
    );
    byId("glass").scrollTop = screen.scrollHeight;
  }
}
