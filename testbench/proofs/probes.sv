// What instructions.sv needs beside the retirement port: the pipeline's registers for its invariant,
// the RAMs' tracked cells, and the ports of the units that are cut out. Yosys joins each to its
// namesake when it flattens the design.

(* hierconn *) wire \core.sequencer.first_step.q ;
(* hierconn *) wire [1:0] \core.sequencer.paused.q ;
(* hierconn *) wire [CONTROL_BITS-1:0] \core.sequencer.control ;

(* hierconn *) wire \core.fetch.outside , \core.fetch.use_saved.q ;
(* hierconn *) wire [1:0] \core.fetch.first_lane.q ;
(* hierconn *) wire [15:0] \core.fetch.next_pc , \core.decode.offset ;
(* hierconn *) wire [31:0] \core.decode.number ;

(* hierconn *) wire [31:0] \core.nest.cells.value , \core.nest.cells.other ;
(* hierconn *) wire [7:0] \core.nest.cells.tracked , \core.nest.cells.read_address ;

(* hierconn *) wire \core.variables.missing.q ;
(* hierconn *) wire [7:0] \core.variables.name.q ;
(* hierconn *) wire [8:0] \core.variables.address.q , \core.variables.cells.tracked ;
(* hierconn *) wire [31:0] \core.variables.cells.value ;

(* hierconn *) wire [7:0] \core.arrays.descriptors.tracked ;
(* hierconn *) wire [31:0] \core.arrays.descriptors.value ;

(* hierconn *) wire [13:0] \memory.lanes$0.tracked , \memory.lanes$1.tracked ,
    \memory.lanes$2.tracked , \memory.lanes$3.tracked ;
(* hierconn *) wire [7:0] \memory.lanes$0.value , \memory.lanes$1.value ,
    \memory.lanes$2.value , \memory.lanes$3.value ;

(* hierconn *) wire \core.units.multiply.run , \core.units.multiply.is_unsigned ,
    \core.units.multiply.overflow ;
(* hierconn *) wire [31:0] \core.units.multiply.a , \core.units.multiply.b ,
    \core.units.multiply.low , \core.units.multiply.high ;

(* hierconn *) wire \core.units.divide.run , \core.units.divide.done , \core.units.divide.b_is_zero ,
    \core.units.divide.by_zero , \core.units.divide.overflow ;
(* hierconn *) wire [31:0] \core.units.divide.a , \core.units.divide.b ,
    \core.units.divide.quotient , \core.units.divide.remainder ;

`ifdef HAS_FPU
(* hierconn *) wire \core.units.fpu$0.run , \core.units.fpu$0.done , \core.units.fpu$0.overflow ;
(* hierconn *) wire [3:0] \core.units.fpu$0.op ;
(* hierconn *) wire [31:0] \core.units.fpu$0.a , \core.units.fpu$0.b , \core.units.fpu$0.result ;
`endif
