// Files that come in, by a drop or the picker, and those that go out.

import { assets } from "./assets";
import { askForFile } from "./bench";
import { fromBase64, inflate } from "./bytes";
import { attempt, byId, grouped, html, notify } from "./dom";
import { MOST_FILE_BYTES } from "./program";
import type { Bytes } from "./protocol";

/** Has `open` called for each file that the user gives. */
export function receiveFiles(open: (name: string, bytes: Bytes) => Promise<void>) {
  const receive = async (file: File | undefined) => {
    if (!file) return;
    if (file.size > MOST_FILE_BYTES)
      throw new Error(`cannot read ${file.name}: it is larger than 2 MiB`);
    await open(file.name, new Uint8Array(await file.arrayBuffer()));
  };
  const picker = byId<HTMLInputElement>("file");
  byId("open").onclick = () => picker.click();
  picker.onchange = () => {
    attempt(receive(picker.files?.[0]));
    picker.value = "";
  };
  const drag = (event: DragEvent) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", event.type === "dragover");
    if (event.type === "drop") attempt(receive(event.dataTransfer.files[0]));
  };
  for (const type of ["dragover", "dragleave", "drop"] as const) addEventListener(type, drag);
}

function download(name: string, bytes: Bytes) {
  const href = URL.createObjectURL(new Blob([bytes]));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Sets up the menu of downloads, which are called after the program's `name`. */
export function offerFiles(name: () => string) {
  const named = (extension: string) => name().replace(/^.*\/|\.\w*$/g, "") + extension;
  const offers: Record<string, () => Promise<void>> = {
    async vcd() {
      const [{ first, end }, bytes] = await askForFile("vcd", {});
      download(named(".vcd"), bytes);
      notify(
        end > first
          ? `the VCD has cycles ${grouped(first)} to ${grouped(end - 1)}`
          : "the VCD has no cycles",
      );
    },
    image: async () => download(named(".img"), (await askForFile("image", {}))[1]),
    hex: async () => download(named(".hex"), (await askForFile("hex", {}))[1]),
    verilog: async () => download("hamblin_core.v", await inflate(fromBase64(assets.verilog))),
  };
  for (const [kind, offer] of Object.entries(offers)) {
    byId(`get-${kind}`).onclick = () => {
      byId("downloads").hidePopover();
      attempt(offer());
    };
  }
}
