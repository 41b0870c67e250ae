//! Boards, the synthesis flow and the loader for the Hamblin stack processor.
