//! Traces, profiles, timing diagrams and the debugger's timeline for the Hamblin stack processor.
