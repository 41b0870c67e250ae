// A Yosys techmap that turns each assertion and each cover into a signal, named after its label, for
// the solver to try to raise.

module \$assert (input A, EN);
  claim _TECHMAP_REPLACE_ (.broken(EN && !A));
endmodule

module \$cover (input A, EN);
  situation _TECHMAP_REPLACE_ (.reached(EN && A));
endmodule
