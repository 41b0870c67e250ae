// The user's program, as a link holds it and as the browser keeps it.

import { deflate, fromBase64, inflate, toBase64, utf8 } from "./bytes";
import { clipped } from "./dom";
import type { Bytes, Flags, Language, Mode } from "./protocol";

export interface Program extends Flags {
  /** Its text in UTF-8, unless its language is binary. */
  bytes: Bytes;
}

export const MOST_FILE_BYTES = 2 << 20;
const MOST_LINK_LENGTH = 64 << 10;
const LANGUAGES: Language[] = ["rpn", "infix", "assembly", "image", "wasm"];
const MODES: Mode[] = ["plain", "optimised", "pure"];
const KEY = "hamblin.program";

export const isBinary = (language: Language) => language === "image" || language === "wasm";

export function written(text: string, language: Language = "rpn", name = "program"): Program {
  return { name, language, mode: "plain", bytes: utf8(text) };
}

function fields({ name, language, mode }: Program): URLSearchParams {
  return new URLSearchParams({ name, language, mode });
}

function read(fields: URLSearchParams, bytes: Bytes): Program {
  const language = LANGUAGES.find((it) => it === (fields.get("language") ?? "rpn"));
  const mode = MODES.find((it) => it === (fields.get("mode") ?? "plain"));
  if (!language || !mode) throw new Error("the link has a setting that this page does not know");
  const name = clipped(fields.get("name") ?? "program", 100);
  return { name, language, mode, bytes };
}

/** The address of this page with `program` in it. */
export async function toLink(program: Program): Promise<string> {
  const fragment = `#${fields(program)}&code=${toBase64(await deflate(program.bytes))}`;
  if (fragment.length > MOST_LINK_LENGTH) {
    throw new Error("the program is too large for a link, which holds 64 KiB");
  }
  return new URL(fragment, location.href).href;
}

/** The program in an address's `fragment`, if it has one. */
export async function fromLink(fragment: string): Promise<Program | undefined> {
  if (fragment.length > MOST_LINK_LENGTH) throw new Error("the link is longer than 64 KiB");
  const fields = new URLSearchParams(fragment.slice(1));
  const code = fields.get("code");
  if (code === null) return undefined;
  const unpack = async () => inflate(fromBase64(code), MOST_FILE_BYTES);
  const bytes = await unpack().catch((cause) => {
    const isLarge = cause instanceof RangeError;
    throw new Error(
      isLarge ? "the link's program is larger than 2 MiB" : "the link is damaged, or was cut short",
    );
  });
  return read(fields, bytes);
}

/** Keeps `value` for the next visit, and says whether the browser allowed that. */
export function keep(key: string, value: string): boolean {
  try {
    localStorage.setItem(key, value);
    return true;
  } catch {
    return false;
  }
}

export function kept(key: string): string | null {
  try {
    return localStorage.getItem(key);
  } catch {
    return null;
  }
}

export const save = (program: Program) =>
  keep(KEY, `${fields(program)}&bytes=${toBase64(program.bytes)}`);

export function saved(): Program | undefined {
  const fields = new URLSearchParams(kept(KEY) ?? "");
  const bytes = fields.get("bytes");
  try {
    return bytes === null ? undefined : read(fields, fromBase64(bytes));
  } catch {
    return undefined;
  }
}
