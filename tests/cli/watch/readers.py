"""Prints the source line as pyvcd and pywellen read it from the waveforms that peers.rs wrote."""

from pathlib import Path

import pywellen
from vcd.reader import TokenKind, tokenize

for name in ("a.vcd", "plain.vcd"):
    with Path(name).open("rb") as file:
        tokens = list(tokenize(file))
    texts = [it.data.value for it in tokens if it.kind is TokenKind.CHANGE_STRING]
    assert any(it.kind is TokenKind.CHANGE_SCALAR for it in tokens)
    print(max(texts, key=len, default="plain"))

for name in ("a.vcd", "a.fst"):
    print(pywellen.Waveform(name)["hamblin.source"].signal.value_at(0))
