// Where the data path's units and wires are drawn. `src/datapath.rs` gives them their values.

export const [WIDTH, HEIGHT] = [800, 492];
/** The top of the units that bring instructions in. */
export const FRONT = 10;

export interface Unit {
  box: [x: number, y: number, width: number, height: number];
  label: string;
  about: string;
  /** It holds its value from cycle to cycle, so that is shown even when it is not in use. */
  holds?: boolean;
}

const computing = (row: number, label: string, about: string): Unit => ({
  box: [466, 108 + 48 * row, 144, 42],
  label,
  about,
});

const holding = (box: Unit["box"], label: string, about: string): Unit => ({
  box,
  label,
  about,
  holds: true,
});

export const UNITS: Record<string, Unit> = {
  sequencer: holding(
    [10, FRONT, 120, 50],
    "sequencer",
    "Steps through each instruction's control words",
  ),
  decode: holding([166, FRONT, 204, 50], "decode", "The instruction that is executing"),
  fetch: holding(
    [436, FRONT, 150, 50],
    "fetch",
    "The address of the instruction that is executing",
  ),
  memory: holding([640, FRONT, 150, 50], "memory", "The four bytes that memory has just read"),
  number: { box: [50, 108, 134, 42], label: "number", about: "The number in the instruction" },
  variables: {
    box: [50, 160, 134, 42],
    label: "variable",
    about: "A global, or a cell of the return stack",
  },
  n1: holding([50, 240, 134, 42], "n1", "The top of the nest"),
  n2: holding([50, 302, 134, 42], "n2", "The second cell of the nest"),
  n3: holding([50, 364, 134, 42], "n3", "The third cell, which is the output of the nest's RAM"),
  b: {
    box: [262, 132, 128, 42],
    label: "operand b",
    about: "The second operand, which a subtraction inverts",
  },
  a: { box: [262, 222, 128, 42], label: "operand a", about: "The first operand" },
  alu: computing(0, "alu", "Adds, combines, shifts and compares in one cycle"),
  arrays: computing(1, "arrays", "Checks the index, and gives the element's address"),
  multiply: computing(2, "multiply", "Four products of 16 bits"),
  divide: computing(3, "divide", "Division, a bit at a time"),
  io: computing(4, "i/o", "The console, the LEDs, the pins and the timer"),
  fpu: computing(5, "fpu", "The floating-point unit, and its operation"),
  ones: computing(6, "ones", "Counts the bits that are set"),
  "write-back": { box: [666, 252, 124, 42], label: "write-back", about: "Chooses the next n1" },
};

/** The frame around the cells of the nest. */
export const NEST = { x: 40, y: 216, width: 154, height: 200 };

const top = (unit: string) => UNITS[unit]?.box[1] ?? 0;
const operand = (from: number, to: number) => `M184 ${from}C226 ${from} 216 ${to} 254 ${to}H262`;

/** For each wire's two ends, its path. */
export const WIRES: Record<string, string> = {
  "memory fetch": "M640 35H586",
  "fetch decode": "M436 35H370",
  "decode sequencer": "M166 35H130",
  "decode number": "M190 60V76H117V108",
  "number b": operand(129, 142),
  "variables b": operand(181, 153),
  "n1 b": operand(250, 164),
  "variables a": operand(191, 232),
  "n1 a": operand(260, 243),
  "n2 a": operand(311, 254),
  "n1 fpu": "M184 272H240V361H466",
  "n2 fpu": "M184 323H226V377H466",
  "n1 ones": "M184 272H240V417H466",
  "arrays memory": "M610 177H686V60",
  "alu fetch": "M530 108V60",
  "variables fetch": "M184 170H202V76H462V60",
  "alu variables": "M496 108V92H24V181H50",
  "fetch write-back": "M564 60V84H728V252",
  "n2 write-back": "M184 335H210V452H700V294",
  "n3 write-back": "M117 406V466H728V294",
  "write-back n1": "M756 294V480H24V261H50",
  "n1 n2": "M97 282V302",
  "n2 n3": "M97 344V364",
  "n3 n2": "M137 364V344",
};
for (const unit of ["alu", "arrays", "multiply", "divide", "io"]) {
  WIRES[`b ${unit}`] = `M390 153H438V${top(unit) + 13}H466`;
  WIRES[`a ${unit}`] = `M390 243H414V${top(unit) + 29}H466`;
}
for (const unit of ["alu", "multiply", "divide", "io", "fpu", "ones"]) {
  WIRES[`${unit} write-back`] = `M610 ${top(unit) + 21}H638V273H666`;
}
