// The cells that claim_ports.v leaves, whose inputs become the outputs of the whole problem.

(* blackbox *) module claim (input broken);
endmodule

(* blackbox *) module situation (input reached);
endmodule
