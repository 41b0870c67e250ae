// What one instruction does, as a function of the state before it.
//
// It shares only the opcodes' names, fields and cycles with the hardware: `row` is written out from
// the instruction table. The results of multiply, divide, the FPU, memory and I/O come in as `answer`.

`include "table.sv"

module specification (
    input has_fpu, interrupted,
    input [6:0] limit_kib,
    input [15:0] pc,
    input [31:0] code,  // the four bytes at pc
    input [8:0] depth, return_depth,
    input [31:0] n1, n2, n3, r0,
    input [31:0] variable, descriptor,  // those that the instruction names
    input [31:0] answer, answer_high,
    input answer_overflows, bus_error,

    output [7:0] op, how,
    output reg [31:0] a, b,
    output refused,  // it traps whatever its operands are
    output reg [3:0] cause,  // RESET if the processor goes on
    output reg [15:0] next_pc,
    output [4:0] cycles,
    // Of each stack: the cells that go, and those that stand in their place, with the top one lowest.
    output reg [2:0] takes, leaves,
    output reg [127:0] left,
    output reg [8:0] return_takes, return_leaves,
    output reg [63:0] return_left,
    output reg sets_variable,
    output reg [31:0] result,
    // The bytes of memory that it reads, or that it writes from `a`.
    output reg [2:0] reads, writes,
    output reg [15:0] address
);
  wire legal, has_variable, has_number;
  wire [2:0] length;
  wire [7:0] name;
  wire [31:0] number;
  wire [15:0] offset;
  wire [4:0] own_cycles;
  row row (.code, .legal, .op, .how, .length, .cycles(own_cycles), .has_variable, .name, .has_number, .number, .offset);

  // The operands that it does not name come from the nest.
  wire [2:0] unnamed = 2 - has_variable - has_number;
  always @* begin
    b = has_number ? number : has_variable && op != Update ? variable : n1;
    a = has_variable && (has_number || op == Update) ? variable : unnamed == 2 ? n2 : n1;
  end

  wire signed [31:0] signed_a = a, signed_b = b;
  wire signed [32:0] sum = signed_a + signed_b, difference = signed_a - signed_b;
  reg holds, overflows;
  always @* begin
    case (how)
      Eq: holds = a == b;
      Ne: holds = a != b;
      Lt: holds = signed_a < signed_b;
      Ge: holds = signed_a >= signed_b;
      Gt: holds = signed_a > signed_b;
      Le: holds = signed_a <= signed_b;
      Below: holds = a < b;
      NotBelow: holds = a >= b;
      Any: holds = (a & b) != 0;
      default: holds = (a & b) == 0;
    endcase
    case (how)
      Add, AddWrap: result = sum;
      Sub, SubWrap: result = difference;
      And: result = a & b;
      Or: result = a | b;
      Xor: result = a ^ b;
      ShiftLeft: result = a << b[4:0];
      ShiftRight: result = a >> b[4:0];
      ShiftSigned: result = signed_a >>> b[4:0];
      Min: result = signed_a < signed_b ? a : b;
      Max: result = signed_a > signed_b ? a : b;
      default: result = answer;
    endcase
    case (how)
      Add: overflows = sum[32] != sum[31];
      Sub: overflows = difference[32] != difference[31];
      Mul, Div: overflows = answer_overflows;
      default: overflows = 0;
    endcase
    if (op == Set || op == Keep) result = n1;
  end

  function [5:0] ones(input [7:0] bits);
    ones = bits[0] + bits[1] + bits[2] + bits[3] + bits[4] + bits[5] + bits[6] + bits[7];
  endfunction
  wire [5:0] count = (ones(n1[7:0]) + ones(n1[15:8])) + (ones(n1[23:16]) + ones(n1[31:24]));

  wire [16:0] memory_bytes = limit_kib * 1024;
  wire [15:0] following = pc + length, target = following + offset;
  wire [33:0] distance = how == Word ? b * 34'd4 : b;
  wire [2:0] size = how == Byte ? 1 : how == Bits16 || how == Signed16 ? 2 : 4;
  wire [31:0] loaded = size == 4 ? answer : size == 1 ? answer[7:0] : {{16{how == Signed16 && answer[15]}}, answer[15:0]};
  assign cycles = (op == Branch || op == Peek) && holds ? 2 : own_cycles;
  wire [31:0] step = op == StepLoop ? n1 : 1;
  wire is_global = name[7];
  wire one_real = how == Sqrt || how == FromInt || how == Trunc || how == Floor || how == Ceil || how == Round;

  task nest(input [2:0] taken, kept, input [127:0] cells);
    {takes, leaves, left} = {taken, kept, cells};
  endtask
  task returns(input [8:0] taken, kept, input [63:0] cells);
    {return_takes, return_leaves, return_left} = {taken, kept, cells};
  endtask

  reg [3:0] fault;
  always @* begin
    nest(0, 0, 0);
    returns(0, 0, 0);
    {sets_variable, reads, writes} = 0;
    {fault, next_pc} = {RESET, following};
    address = descriptor[15:0] + distance;
    case (op)
      Halt: {fault, next_pc} = {HALT, pc};
      Fail: fault = DOMAIN;
      Lit: begin
        nest(0, 1, length == 5 ? answer : number);
        if (length == 5) {reads, address} = {3'd4, pc + 16'd1};
      end
      Dup: nest(1, 2, {n1, n1});
      Drop: nest(1, 0, 0);
      Swap: nest(2, 2, {n1, n2});
      Over: nest(2, 3, {n2, n1, n2});
      Third: nest(3, 4, {n3, n2, n1, n3});
      Rot: nest(3, 3, {n2, n1, n3});
      Unrot: nest(3, 3, {n1, n3, n2});
      Nip: nest(2, 1, n1);
      Tuck: nest(2, 3, {n1, n2, n1});
      Dup2: nest(2, 4, {n2, n1, n2, n1});
      Drop2: nest(2, 0, 0);
      Get: nest(0, 1, variable);
      Set, Keep: begin nest(1, op == Keep, n1); sets_variable = 1; end
      Save: begin nest(1, 0, 0); returns(0, 1, n1); end
      Restore: begin nest(0, 1, variable); returns(1, 0, 0); end
      Release: returns(name[6:0] + 9'd1, 0, 0);
      Binary, Update: begin
        nest(unnamed, op == Binary, result);
        sets_variable = op == Update;
        if ((how == Div || how == Mod) && b == 0) fault = DIVIDE_BY_ZERO;
        else if (overflows) fault = OVERFLOW;
      end
      Flag: nest(unnamed, 1, {32{holds}});
      Neg, Abs: begin
        nest(1, 1, op == Neg || n1[31] ? -n1 : n1);
        if (n1 == 32'h8000_0000) fault = OVERFLOW;
      end
      Invert: nest(1, 1, ~n1);
      Bits: nest(1, 1, count);
      MulWide, MulWideUnsigned: nest(2, 2, {answer, answer_high});
      Real: begin
        nest(one_real ? 1 : 2, 1, answer);
        if (answer_overflows) fault = OVERFLOW;
      end
      Describe: begin
        nest(1, 0, 0);
        if (17'd0 + n1[15:0] + n1[31:16] > memory_bytes) fault = BAD_ADDRESS;
      end
      Load, Store: begin
        if (op == Load) nest(unnamed - 1, 1, loaded);
        else nest(unnamed, 0, 0);
        if (op == Load) reads = size;
        else writes = size;
        if (distance + (how == Word ? 1 : size) > descriptor[31:16]) fault = BOUNDS;
        else if (how == Word && descriptor[1:0] != 0) fault = BAD_ADDRESS;
      end
      In, InDevice, Out, OutDevice: begin
        if (op == In || op == InDevice) nest(unnamed - 1, 1, answer);
        else nest(unnamed, 0, 0);
        if (bus_error) fault = BAD_ADDRESS;
      end
      Jump: next_pc = target;
      Call: begin next_pc = target; returns(0, 1, following); end
      Return, Resume: begin next_pc = variable[15:0]; returns(name[6:0] + 9'd1, 0, 0); end
      Branch, Peek: begin
        nest(unnamed, op == Peek, n1);
        if (holds) next_pc = target;
      end
      Do: begin
        nest(2, 0, 0);
        returns(0, 2, {n2 - n1 - 32'd1, n1});
        if ($signed(n2) <= $signed(n1)) next_pc = target;
      end
      Loop, StepLoop: begin  // `variable` is r1, the count
        nest(op == StepLoop, 0, 0);
        returns(2, 2, {variable - step, r0 + step});
        if (variable >= step) next_pc = target;
        if ($signed(step) < 1) fault = DOMAIN;
      end
    endcase
  end

  reg [3:0] refusal;
  always @* begin
    if (interrupted) refusal = INTERRUPT;
    else if (pc >= memory_bytes - 4) refusal = BAD_ADDRESS;
    else if (!legal || op == Real && !has_fpu) refusal = ILLEGAL_INSTRUCTION;
    else if ((op == Release || op == Return || op == Resume) && is_global) refusal = ILLEGAL_INSTRUCTION;
    else if (depth < takes) refusal = STACK_UNDERFLOW;
    else if (depth - takes + leaves > 256) refusal = STACK_OVERFLOW;
    else if (has_variable && !is_global && name[6:0] >= return_depth) refusal = RETURN_UNDERFLOW;
    else if (return_depth < return_takes) refusal = RETURN_UNDERFLOW;
    else if (return_depth - return_takes + return_leaves > 256) refusal = RETURN_OVERFLOW;
    else refusal = RESET;
    cause = refused ? refusal : fault;
  end
  assign refused = refusal != RESET;
endmodule
