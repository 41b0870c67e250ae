// Holds the Rust module, and passes requests to it in turn. Its first message is the module.

import { fromBase64, inflate, textOf, utf8 } from "./bytes";
import type { Message } from "./protocol";

/** As in `src/abi.rs`. */
interface Exports {
  memory: WebAssembly.Memory;
  reserve(length: number): number;
  call(length: number): number;
}

function call(module: Exports, { json, bytes }: Message): Message {
  const request = utf8(json);
  const start = module.reserve(request.length + bytes.length) >>> 0;
  new Uint8Array(module.memory.buffer, start).set(request);
  new Uint8Array(module.memory.buffer, start + request.length).set(bytes);
  const head = module.call(request.length) >>> 0;
  const lengths = new DataView(module.memory.buffer, head);
  const answer = new Uint8Array(module.memory.buffer, head + 8);
  const [middle, rest] = [lengths.getUint32(0, true), lengths.getUint32(4, true)];
  return { json: textOf(answer.slice(0, middle)), bytes: answer.slice(middle, middle + rest) };
}

self.onmessage = ({ data: packed }: MessageEvent<string>) => {
  const compiled = inflate(fromBase64(packed)).then((bytes) => WebAssembly.compile(bytes));
  const start = async () =>
    (await WebAssembly.instantiate(await compiled)).exports as unknown as Exports;
  let module = start();
  const answer = async (request: Message) => {
    try {
      postMessage(call(await module, request));
    } catch (cause) {
      // Its memory may be in any state, so the next request gets a new one.
      module = start();
      const refusal = `the simulator has failed (${cause})`;
      postMessage({ json: JSON.stringify({ refusal }), bytes: new Uint8Array() });
    }
  };
  let turn = Promise.resolve();
  self.onmessage = ({ data }: MessageEvent<Message>) => {
    turn = turn.then(() => answer(data));
  };
};
