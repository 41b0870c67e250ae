// Bytes as text, and compressed.

import type { Bytes } from "./protocol";

export const utf8 = (text: string): Bytes => new TextEncoder().encode(text);

export const textOf = (bytes: Bytes): string => new TextDecoder().decode(bytes);

/** Base 64 that an address can hold. */
export function toBase64(bytes: Bytes): string {
  const letters = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  return btoa(letters).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export function fromBase64(text: string): Bytes {
  const letters = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
  const bytes = new Uint8Array(letters.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = letters.charCodeAt(at);
  return bytes;
}

const bytesOf = async (body: BodyInit) => new Uint8Array(await new Response(body).arrayBuffer());

export function deflate(bytes: Bytes): Promise<Bytes> {
  return bytesOf(new Blob([bytes]).stream().pipeThrough(new CompressionStream("deflate")));
}

/** Fails with a `RangeError` as soon as there are more than `most` bytes. */
export async function inflate(bytes: Bytes, most = Infinity): Promise<Bytes> {
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const [reader, parts] = [stream.getReader(), [] as Bytes[]];
  let length = 0;
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    length += part.value.length;
    if (length > most) {
      await reader.cancel();
      throw new RangeError("too many bytes");
    }
    parts.push(part.value);
  }
  return bytesOf(new Blob(parts));
}
