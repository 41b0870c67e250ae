// Moves the run about. A long move is many short requests, so to stop is to ask no more.

import { ask } from "./bench";
import { utf8 } from "./bytes";
import { attempt } from "./dom";
import type { Bytes, Step, View } from "./protocol";

/** The cycles in one request, which the `rtl` engine runs in a few hundredths of a second. */
const REACH = 1 << 18;

export class Runner {
  /** The present moment, if a program is loaded. */
  view: View | undefined;
  isRunning = false;
  /** The cycles in a second of a run; 0 is as many as there can be. */
  pace = 0;
  /** Counts the moves, so that each knows when another has taken its place. */
  private turn = 0;
  /** The move that has stopped for want of input. */
  private starved: (() => Promise<View>) | undefined;

  constructor(private readonly changed: () => void) {}

  /** Runs a new program from its first `view`, if there is a program. */
  begin(view: View | undefined) {
    this.view = view;
    if (view) this.step("breakpoint", false);
    else this.stop();
  }

  stop() {
    this.turn++;
    this.isRunning = false;
    this.starved = undefined;
    this.changed();
  }

  step(step: Step, back: boolean) {
    this.repeat(() => ask("move", { step, back, reach: REACH }));
  }

  /** Runs to a breakpoint. From the end, a run forwards begins again. */
  run(back = false) {
    if (!back && this.hasEnded()) this.change(ask("restart", {}));
    this.repeat(async () => {
      const { pace, turn } = this;
      const view = await ask("move", { step: "breakpoint", back, reach: pace ? 1 : REACH });
      return pace && view.unfinished ? this.linger(view, turn, 1000 / pace) : view;
    });
  }

  seek(moment: number) {
    this.repeat(() => ask("seek", { moment }));
  }

  toggle(at: { offset: number } | { address: number }) {
    if (this.view) this.change(ask("toggle", { at }));
  }

  /** Sets the level of an input. That begins a run that has ended again. */
  drive(input: string, high: boolean) {
    if (!this.view) return;
    const hasEnded = this.hasEnded();
    const answer = ask("drive", { input, high });
    this.change(answer.then((view) => (hasEnded ? this.carryOn(view) : this.resume(view))));
  }

  /** Runs from the start, with the inputs driven by a VCD. */
  play(file: Bytes) {
    this.stop();
    this.change(ask("stimulus", {}, file).then((view) => this.carryOn(view)));
  }

  type(text: string, ends: boolean) {
    this.change(ask("type", { ends }, utf8(text)).then((view) => this.resume(view)));
  }

  /** Takes up the move that was waiting, which may have begun to only after the user acted. */
  private resume(view: View) {
    if (this.starved) this.repeat(this.starved);
    return view;
  }

  private hasEnded() {
    return this.view?.status === "halted" || this.view?.status === "trapped";
  }

  private carryOn(view: View) {
    this.view = view;
    this.run();
    return view;
  }

  /** Shows `view` for a while, and gives whatever is the present by then. */
  private async linger(view: View, turn: number, milliseconds: number) {
    this.isRunning ||= turn === this.turn;
    this.show(view);
    await new Promise((wake) => setTimeout(wake, milliseconds));
    return { ...(this.view ?? view), unfinished: true };
  }

  private show(view: View) {
    if (!this.view) return;
    this.view = view;
    this.changed();
  }

  private change(answer: Promise<View>) {
    attempt(answer.then((view) => this.show(view)));
  }

  private repeat(request: () => Promise<View>) {
    if (!this.view) return;
    const turn = ++this.turn;
    this.starved = undefined;
    const go = async () => {
      do {
        const view = await request();
        if (turn === this.turn) {
          this.isRunning = view.unfinished;
          this.starved = view.status === "waiting" ? request : undefined;
        }
        this.show(view);
      } while (turn === this.turn && this.isRunning);
    };
    attempt(
      go().catch((cause) => {
        this.stop();
        throw cause;
      }),
    );
  }
}
