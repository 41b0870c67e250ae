// What instructions.sv needs beside the retirement port: the pipeline's registers for its invariant,
// the RAMs' tracked cells, and the ports of the units that are cut out. Yosys joins each to its
// namesake when it flattens the design.

(* hierconn *) wire \core.sequencer.first_step ;
(* hierconn *) wire [1:0] \core.sequencer.paused ;
(* hierconn *) wire [CONTROL_BITS-1:0] \core.sequencer.store_read_data ;

(* hierconn *) wire \core.fetch.outside , \core.fetch.use_saved ;
(* hierconn *) wire [1:0] \core.fetch.first_lane ;
(* hierconn *) wire [15:0] \core.fetch.next_pc , \core.decode.offset ;
(* hierconn *) wire [31:0] \core.decode.number ;

(* hierconn *) wire [31:0] \core.nest.cells.value , \core.nest.cells.other ;
(* hierconn *) wire [7:0] \core.nest.cells.tracked , \core.nest.cells.read_address ;

(* hierconn *) wire \core.variables.missing ;
(* hierconn *) wire [7:0] \core.variables.name ;
(* hierconn *) wire [8:0] \core.variables.address , \core.variables.cells.tracked ;
(* hierconn *) wire [31:0] \core.variables.cells.value ;

(* hierconn *) wire [7:0] \core.arrays.descriptors.tracked ;
(* hierconn *) wire [31:0] \core.arrays.descriptors.value ;

(* hierconn *) wire [13:0] \memory.lanes_0.tracked , \memory.lanes_1.tracked ,
    \memory.lanes_2.tracked , \memory.lanes_3.tracked ;
(* hierconn *) wire [7:0] \memory.lanes_0.value , \memory.lanes_1.value ,
    \memory.lanes_2.value , \memory.lanes_3.value ;

(* hierconn *) wire \core.units.multiply.run , \core.units.multiply.is_unsigned ,
    \core.units.multiply.overflow ;
(* hierconn *) wire [31:0] \core.units.multiply.a , \core.units.multiply.b ,
    \core.units.multiply.low , \core.units.multiply.high ;

(* hierconn *) wire \core.units.divide.run , \core.units.divide.done , \core.units.divide.b_is_zero ,
    \core.units.divide.by_zero , \core.units.divide.overflow ;
(* hierconn *) wire [31:0] \core.units.divide.a , \core.units.divide.b ,
    \core.units.divide.quotient , \core.units.divide.remainder ;

`ifdef HAS_FPU
(* hierconn *) wire \core.units.fpu_0.run , \core.units.fpu_0.done , \core.units.fpu_0.overflow ;
(* hierconn *) wire [3:0] \core.units.fpu_0.op ;
(* hierconn *) wire [31:0] \core.units.fpu_0.a , \core.units.fpu_0.b , \core.units.fpu_0.result ;
`endif
