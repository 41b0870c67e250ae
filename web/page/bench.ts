// The page's end of the way to the worker, which answers in the order in which it is asked.

import { assets } from "./assets";
import type { Bytes, Message, Requests } from "./protocol";

const worker = new Worker(
  URL.createObjectURL(new Blob([assets.worker], { type: "text/javascript" })),
);
const waiting: ((answer: Message) => void)[] = [];
worker.onmessage = ({ data }: MessageEvent<Message>) => waiting.shift()?.(data);
worker.postMessage(assets.module);

/** The answer to a request, and the bytes that come with it. A refusal is thrown. */
export async function askForFile<Name extends keyof Requests>(
  name: Name,
  members: Requests[Name][0],
  bytes: Bytes = new Uint8Array(),
): Promise<[Requests[Name][1], Bytes]> {
  worker.postMessage({ json: JSON.stringify({ ask: name, ...members }), bytes });
  const message = await new Promise<Message>((resolve) => waiting.push(resolve));
  const answer = JSON.parse(message.json);
  if ("refusal" in answer) throw new Error(answer.refusal);
  return [answer, message.bytes];
}

export async function ask<Name extends keyof Requests>(
  name: Name,
  members: Requests[Name][0],
  bytes?: Bytes,
): Promise<Requests[Name][1]> {
  return (await askForFile(name, members, bytes))[0];
}
