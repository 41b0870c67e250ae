// Makes elements. A string is always a text node, so nothing from a program or a link is markup.

type Child = Node | string;
type Attributes = Record<string, string | number>;

export function byId<Kind extends Element = HTMLElement>(id: string): Kind {
  const found = document.querySelector<Kind>(`#${id}`);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

function filled<Kind extends Element>(element: Kind, attributes: Attributes, children: Child[]) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
) {
  return filled(document.createElement(tag), attributes, children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export const span = (kind: string, ...children: Child[]) =>
  html("span", { class: kind }, ...children);

export const grouped = (count: number) => count.toLocaleString("en");

export const counted = (count: number, noun: string) =>
  `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;

export const clamp = (value: number, least: number, most: number) =>
  Math.max(least, Math.min(most, value));

/** `text`, cut to at most `width` characters. */
export const clipped = (text: string, width: number) =>
  text.length <= width ? text : `${text.slice(0, Math.max(0, width - 1))}…`;

let noticeTimer = 0;

/** Shows a message at the foot of the page for a while. */
export function notify(message: string, isError = false) {
  const notice = byId("notice");
  notice.textContent = message.charAt(0).toUpperCase() + message.slice(1);
  notice.classList.toggle("error", isError);
  clearTimeout(noticeTimer);
  noticeTimer = window.setTimeout(() => notice.replaceChildren(), isError ? 12_000 : 5000);
}

/** Lets `work` go on by itself, and shows why if it fails. */
export function attempt(work: Promise<unknown>) {
  work.catch((cause) => notify(cause instanceof Error ? cause.message : String(cause), true));
}

/** Gives a function that starts `work`, or if that is under way has it done once more afterwards. */
export function oneAtATime(work: () => Promise<void>): () => void {
  let [isBusy, isWanted] = [false, false];
  const start = () => {
    isWanted = isBusy;
    if (isBusy) return;
    isBusy = true;
    attempt(
      work().finally(() => {
        isBusy = false;
        if (isWanted) start();
      }),
    );
  };
  return start;
}
