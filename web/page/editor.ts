// The editor, with its problems, its breakpoints and the word that runs next.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { Compartment, EditorState, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap, lineNumbers } from "@codemirror/view";
import { byId } from "./dom";
import { isBinary } from "./program";
import type { Language, Place, Problem } from "./protocol";
import { syntax } from "./syntax";

/** Some places in the text that are drawn with the class `kind`, and that move with edits. */
function marks(kind: string) {
  const set = StateEffect.define<Place[]>();
  const mark = Decoration.mark({ class: kind });
  const field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update(old, { effects, changes, newDoc }) {
      const places = effects.find((effect) => effect.is(set))?.value as Place[] | undefined;
      const inside = places?.filter((it) => it.start < it.end && it.end <= newDoc.length);
      const ranges = inside?.map((it) => mark.range(it.start, it.end));
      return ranges ? Decoration.set(ranges, true) : old.map(changes);
    },
    provide: (field) => EditorView.decorations.from(field),
  });
  return { set, field };
}

const [present, linked, breakpoints] = [marks("present"), marks("linked"), marks("breakpoint")];

export interface Listener {
  edited(): void;
  /** The caret or the pointer is at this offset. */
  pointed(offset: number): void;
  toggled(offset: number): void;
}

export class Editor {
  private readonly language = new Compartment();
  private readonly view: EditorView;
  private isFilling = false;
  private shownWord = -1;

  constructor(private readonly listener: Listener) {
    const toggleAtCaret = ({ state }: EditorView) => {
      const { head } = state.selection.main;
      const line = state.doc.lineAt(head);
      const before = line.text.slice(0, head - line.from);
      listener.toggled(line.from + before.search(/(?<!\S)\S*$/));
      return true;
    };
    const click = (_: EditorView, line: { from: number; to: number }) => {
      const here = this.breakpoints().filter((it) => line.from <= it && it <= line.to);
      for (const offset of here.length ? here : [line.from]) listener.toggled(offset);
      return true;
    };
    const keys = defaultKeymap.filter((it) => it.key !== "Mod-Enter");
    this.view = new EditorView({
      parent: byId("editor"),
      extensions: [
        lineNumbers({ domEventHandlers: { click } }),
        history(),
        EditorView.lineWrapping,
        keymap.of([{ key: "F9", run: toggleAtCaret }, ...keys, ...historyKeymap]),
        this.language.of([]),
        [present.field, linked.field, breakpoints.field],
        EditorView.contentAttributes.of({ "aria-label": "The program", tabindex: "0" }),
        // The page opens a file that is dropped, in place of the editor inserting it.
        EditorView.domEventHandlers({ drop: (event) => !!event.dataTransfer?.files.length }),
        EditorView.updateListener.of((update) => {
          if (this.isFilling) return;
          if (update.docChanged) listener.edited();
          else if (update.selectionSet) listener.pointed(update.state.selection.main.head);
        }),
      ],
    });
  }

  text(): string {
    return this.view.state.doc.toString();
  }

  /** Replaces the text. Undo brings the old one back. */
  fill(text: string) {
    this.isFilling = true;
    this.view.dispatch({
      changes: { from: 0, to: this.view.state.doc.length, insert: text },
      selection: { anchor: 0 },
      effects: [present, linked, breakpoints].map((it) => it.set.of([])),
      scrollIntoView: true,
    });
    this.isFilling = false;
  }

  setLanguage(language: Language) {
    const extensions = [syntax(language), EditorState.readOnly.of(isBinary(language))];
    this.view.dispatch({ effects: this.language.reconfigure(extensions) });
  }

  /** Where each word that has a breakpoint starts. */
  breakpoints(): number[] {
    const starts = [];
    const set = this.view.state.field(breakpoints.field);
    for (const cursor = set.iter(); cursor.value; cursor.next()) starts.push(cursor.from);
    return starts;
  }

  showProblems(problems: Problem[]) {
    const { length } = this.view.state.doc;
    const at = (place: Place | null, severity: Diagnostic["severity"], message: string) =>
      place && place.end <= length ? [{ from: place.start, to: place.end, severity, message }] : [];
    const diagnostics = problems.flatMap(({ place, severity, message, hint, notes }) => [
      ...at(
        place,
        severity === "warning" ? "warning" : "error",
        hint ? `${message}\n${hint}` : message,
      ),
      ...notes.flatMap((note) => at(note.place, "info", note.message)),
    ]);
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  /** Marks the word that runs next, and scrolls to it. */
  showRun(word: Place | null, marked: Place[] | undefined) {
    const effects = [present.set.of(word ? [word] : [])];
    // While the text has an error, the breakpoints stay where they are.
    if (marked) effects.push(breakpoints.set.of(marked));
    this.view.dispatch({ effects });
    // Each edit runs the program, which must not take the text from under the caret.
    const hasMoved = word && word.start !== this.shownWord;
    if (hasMoved && !this.view.hasFocus) this.reveal(word.start);
    this.shownWord = word?.start ?? -1;
  }

  /** Marks the word of the instruction that is pointed at. */
  link(place: Place | null) {
    this.view.dispatch({ effects: linked.set.of(place ? [place] : []) });
  }

  /** The line and the column of `offset`. */
  position(offset: number): string {
    const line = this.view.state.doc.lineAt(Math.min(offset, this.view.state.doc.length));
    return `${line.number}:${[...line.text.slice(0, offset - line.from)].length + 1}`;
  }

  select({ start, end }: Place) {
    if (end > this.view.state.doc.length) return;
    this.view.dispatch({ selection: { anchor: start, head: end }, scrollIntoView: true });
    this.view.focus();
    this.listener.pointed(start);
  }

  /** Scrolls the editor, and never the page. */
  private reveal(offset: number) {
    if (offset > this.view.state.doc.length) return;
    const [{ top, bottom }, pane] = [this.view.lineBlockAt(offset), this.view.scrollDOM];
    if (top < pane.scrollTop || bottom + 16 > pane.scrollTop + pane.clientHeight) {
      pane.scrollTop = top - pane.clientHeight / 2;
    }
  }
}
