// No proof: it shows that the prover notices a claim that never reaches the solver.

module constant (input either);
  always @* begin
    never_holds: assert (0);
    reaches_one: cover (either);
  end
endmodule
