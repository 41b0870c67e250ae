//! Waveforms of the `rtl` engine.
