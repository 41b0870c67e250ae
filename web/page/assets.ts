// What `build.js` puts in the page beside its script.

import { byId } from "./dom";

export interface Example {
  /** Its path below `programs/`. */
  name: string;
  text: string;
  /** The VCD that is meant to drive its pins. */
  stimulus?: string;
}

interface Assets {
  worker: string;
  /** These two are compressed, and in base 64. */
  module: string;
  verilog: string;
  examples: Example[];
}

export const assets: Assets = JSON.parse(byId("assets").textContent);
