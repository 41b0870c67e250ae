// Colours the text. RPN's rules are those of the editors' grammar, which is made from the compiler's words.

import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";
import grammar from "../../editors/rpn.tmLanguage.json";
import type { Language } from "./protocol";

type Rule = [pattern: RegExp, token: string];

/** The token for each first part of a TextMate scope. */
const TOKENS: Record<string, string> = {
  comment: "comment",
  constant: "number",
  keyword: "keyword",
  string: "string",
  support: "operator",
  variable: "keyword",
};

const RPN = grammar.patterns.map(({ name, match, begin, end }): Rule => {
  const source = match?.replace("(?i)", "") ?? `${begin}.*?(?:${end}|$)`;
  return [new RegExp(source, "iy"), TOKENS[name?.split(".")[0] ?? ""] ?? "typeName"];
});

const NUMBER: Rule = [/(?<![\w.])\.?\d[\w.]*/y, "number"];

const RULES: Record<Language, Rule[]> = {
  rpn: RPN,
  infix: [NUMBER, [/\w+(?=\s*\()|[-+*/^%<>=]/y, "operator"]],
  assembly: [
    [/[;#].*/y, "comment"],
    [/"(?:\\.|[^"])*"?|'\\?.'/y, "string"],
    [/[\w.]+:/y, "typeName"],
    [/(?<=^\s*|:\s*)[a-z.][\w.]*/iy, "keyword"],
    NUMBER,
  ],
  image: [],
  wasm: [],
};

const STYLE = HighlightStyle.define([
  { tag: tags.comment, color: "var(--faint)" },
  { tag: tags.number, color: "var(--number)" },
  { tag: tags.keyword, color: "var(--keyword)" },
  { tag: tags.string, color: "var(--text-literal)" },
  { tag: tags.operator, color: "var(--ink)", fontWeight: "600" },
  { tag: tags.typeName, color: "var(--keyword)", fontWeight: "600" },
]);

export function syntax(language: Language): Extension {
  const tokens = StreamLanguage.define({
    token(stream) {
      if (stream.eatSpace()) return null;
      for (const [pattern, token] of RULES[language]) {
        pattern.lastIndex = stream.pos;
        if (pattern.test(stream.string)) {
          stream.pos = pattern.lastIndex;
          return token;
        }
      }
      stream.match(/^(?:\w+|.)/);
      return null;
    },
  });
  return [tokens, syntaxHighlighting(STYLE)];
}
