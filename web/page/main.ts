// Ties the parts of the page together: an edit loads the program, and each move of its run is shown.

import { assets } from "./assets";
import { ask } from "./bench";
import { Board } from "./board";
import { textOf, utf8 } from "./bytes";
import { showDatapath } from "./datapath";
import { attempt, byId, notify, oneAtATime } from "./dom";
import { Editor } from "./editor";
import { offerFiles, receiveFiles } from "./files";
import { Listing } from "./listing";
import { FIRST, leaveMenu, offerPrograms, offerThemes } from "./menu";
import { fromLink, isBinary, type Program, save, saved, toLink } from "./program";
import type { Bytes, Language, Mode, Problem } from "./protocol";
import { showProblems, showResult, showYard } from "./report";
import { Runner } from "./runner";
import { showStacks } from "./stacks";
import { Transport } from "./transport";
import { Waveform } from "./waveform";

/** The text is compiled once the keys have rested for this many milliseconds. */
const REST = 120;

let program = FIRST;
/** The program that the worker has, whose places are wrong once there is another. */
let loaded: Program | undefined;
let problems: Problem[] = [];
let shownTrap = "";
let isKept = true;
let [frame, timer] = [0, 0];

const runner = new Runner(() => {
  if (!frame) frame = requestAnimationFrame(show);
});
const editor = new Editor({
  edited() {
    leaveMenu();
    change({ bytes: utf8(editor.text()) }, { delay: REST });
  },
  pointed: (offset) => listing.link(offset),
  toggled: (offset) => runner.toggle({ offset }),
});
const listing: Listing = new Listing({
  pointed: (place) => editor.link(place),
  toggled: (address) => runner.toggle({ address }),
});
const transport = new Transport(runner);
const board = new Board(runner);
const waveform = new Waveform((cycle) => runner.seek(cycle));
const language = byId<HTMLSelectElement>("language");
const modes = byId<HTMLFieldSetElement>("modes");

function show() {
  frame = 0;
  const { view, isRunning } = runner;
  if (loaded !== program) return;
  const follows = !isRunning || runner.pace > 0;
  transport.show();
  showResult(view, isRunning);
  showStacks(view);
  showDatapath(view?.datapath);
  board.show(view);
  waveform.show(view && { ...view, unfinished: isRunning });
  if (!view) return editor.showRun(null, undefined);
  listing.show(view, follows);
  editor.showRun(follows ? view.word : null, view.breakpoints.words);
  const trap = JSON.stringify(view.trap);
  if (trap !== shownTrap) showProblems(view.trap ? [view.trap, ...problems] : problems, editor);
  shownTrap = trap;
}

const load = oneAtATime(async () => {
  const wanted = program;
  const { bytes, ...flags } = wanted;
  const failed = ({ message }: Error) => ({
    problems: [
      { severity: "error", message, hint: null, place: null, notes: [] } satisfies Problem,
    ],
    program: undefined,
  });
  runner.stop();
  const answer = await ask("load", { flags, breakpoints: editor.breakpoints() }, bytes).catch(
    failed,
  );
  if (wanted !== program) return;
  [loaded, problems, shownTrap] = [wanted, answer.problems, "null"];
  const text = answer.program?.text;
  if (text && text !== editor.text()) editor.fill(text);
  showProblems(problems, editor);
  showYard(answer.program?.yard);
  listing.load(answer.program);
  waveform.show(undefined);
  runner.begin(answer.program?.view);
});

/** Changes the program, and loads it after `delay`. */
function change(changes: Partial<Program>, { delay = 0, isLinked = false } = {}) {
  program = { ...program, ...changes };
  // A link leaves the user's own work alone, until its program is changed.
  if (!isLinked) keepWork();
  document.body.setAttribute("data-state", "loading");
  language.value = program.language;
  language.disabled = isBinary(program.language);
  for (const mode of modes.querySelectorAll("input")) mode.checked = mode.value === program.mode;
  modes.disabled = program.language === "assembly" || program.language === "image";
  byId("name").textContent = program.name === FIRST.name ? "" : program.name;
  byId("play").hidden = !stimulus();
  if (changes.language) editor.setLanguage(changes.language);
  clearTimeout(timer);
  timer = window.setTimeout(load, delay);
}

function keepWork() {
  const wasKept = isKept;
  isKept = save(program);
  if (wasKept && !isKept) notify("this browser will not keep the program for a reload", true);
  // The address must not bring an older program back.
  if (location.hash) history.replaceState(null, "", location.href.split("#")[0]);
}

function open(next: Program, isLinked = false) {
  editor.fill(isBinary(next.language) ? "" : textOf(next.bytes));
  // The editor has its own line ends, in which places are counted.
  change(isBinary(next.language) ? next : { ...next, bytes: utf8(editor.text()) }, { isLinked });
}

async function openFile(name: string, bytes: Bytes) {
  if (/\.vcd$/i.test(name)) return runner.play(bytes);
  const { language, text } = await ask("open", { name }, bytes);
  leaveMenu();
  open({ ...program, name, language, bytes: text === undefined ? bytes : utf8(text) });
}

/** Opens the program in the page's address, and says whether there is one. */
async function followLink(): Promise<boolean> {
  const linked = await fromLink(location.hash).catch(({ message }: Error) => notify(message, true));
  if (!linked) return false;
  leaveMenu();
  open(linked, true);
  return true;
}

async function share() {
  const link = await toLink(program);
  history.replaceState(null, "", link);
  const copy = async () => navigator.clipboard.writeText(link);
  notify(
    await copy().then(
      () => "the link is copied",
      () => "the link is in the address bar",
    ),
  );
}

const stimulus = () => assets.examples.find((it) => it.name === program.name)?.stimulus;

language.onchange = () => change({ language: language.value as Language });
modes.onchange = ({ target }) => change({ mode: (target as HTMLInputElement).value as Mode });
byId("play").onclick = () => runner.play(utf8(stimulus() ?? ""));
byId("share").onclick = () => attempt(share());
addEventListener("hashchange", () => attempt(followLink()));
offerThemes();
offerPrograms((chosen) =>
  open({ ...program, name: chosen.name, language: chosen.language, bytes: chosen.bytes }),
);
offerFiles(() => program.name);
receiveFiles(openFile);
attempt(followLink().then((isLinked) => isLinked || open(saved() ?? FIRST)));
