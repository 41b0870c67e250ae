//! Formulas in infix, RPN and prefix, and the ways between them.
