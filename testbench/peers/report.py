"""Writes the stored results into docs/benchmarks.md, each table between its two markers."""

import re
from collections.abc import Callable, Iterable, Sequence
from statistics import geometric_mean, mean, median

import chart
import zero_address
from common import ROOT, Failure, NotMeasured, Results, replace_file, stored

PAGE = ROOT / "docs" / "benchmarks.md"
GROUPS = {
    "Six integer kernels": ("fib", "sieve", "gcd", "horner", "crc32", "dot"),
    "Ordinary code": ("sort", "queens", "lcs"),
    "Reals": ("reals",),
}
BASELINE = "PicoRV32"
CORES = ("Hamblin", "VexRiscv", "VexRiscv Lite", BASELINE)


def write() -> None:
    """Renews every table, and the charts."""
    page = PAGE.read_text(encoding="utf-8")
    for name, make in TABLES.items():
        marked = re.search(rf"(?s)<!-- table: {name} -->\n(.*?)<!-- end -->", page)
        if not marked:
            raise Failure(f"{PAGE} has no place for the table {name}")
        page = f"{page[: marked.start(1)]}\n{table_or_reason(make)}\n{page[marked.end(1) :]}"
    replace_file(PAGE, page)
    counts = cycles()
    speed_ups = {
        kernel: {core: counts[BASELINE][kernel] / counts[core][kernel] for core in CORES[:-1]}
        for group in GROUPS.values()
        for kernel in group
    }
    replace_file(PAGE.with_suffix(".svg"), chart.draw(speed_ups))
    replace_file(PAGE.with_name("zero-address.svg"), zero_address_chart())


def table_or_reason(make: Callable[[], str]) -> str:
    """A table, or why there is none."""
    try:
        return make()
    except NotMeasured as reason:
        return f"No figures: {reason}.\n"


def table(head: Sequence[str], rows: Iterable[Sequence[str]], left: int = 1) -> str:
    """A Markdown table, whose columns after the first `left` hold figures."""
    rule = ["---"] * left + ["--:"] * (len(head) - left)
    return "".join(f"| {' | '.join(row)} |\n" for row in (head, rule, *rows))


def marked(
    figures: Sequence[float], form: str = ",", best: Callable[..., float] = min
) -> list[str]:
    """The figures as text, with the best in bold."""
    texts = [format(figure, form) for figure in figures]
    winner = format(best(figures), form)
    return [f"**{text}**" if text == winner else text for text in texts]


def cycles() -> Results:
    """Cycles by core and kernel."""
    own = {name: kernel["cycles"] for name, kernel in stored("kernels").items()}
    return {"Hamblin": own, **stored("peer-kernels")["cycles"]}


def speed_up(core: str, kernels: Sequence[str]) -> float:
    """The geometric mean of the baseline's cycles over the core's."""
    counts = cycles()
    return geometric_mean(counts[BASELINE][kernel] / counts[core][kernel] for kernel in kernels)


def layouts(chip: str) -> Results:
    """For each system on a chip, the median over the seeds of each figure."""
    systems = stored("layout")[chip] | stored("peer-layout")[chip]
    return {
        name: {key: median(report[key] for report in reports) for key in reports[0]}
        for name, reports in systems.items()
    }


def cycles_table() -> str:
    """Cycles by kernel, and each group's speed-up."""
    counts, rows = cycles(), []
    for group, kernels in GROUPS.items():
        rows += [[f"`{it}`", *marked([counts[core][it] for core in CORES])] for it in kernels]
        means = marked([speed_up(core, kernels) for core in CORES], ".2f", max)
        rows.append([f"*{group}: speed-up*", *means])
    return table(["Kernel", *CORES], rows)


def time_table() -> str:
    """Each group's speed-up when every core runs at its own Fmax."""
    rows = []
    for chip in stored("peer-layout"):
        mhz = {core: layouts(chip)[core]["fmax_mhz"] for core in CORES}
        for group, kernels in GROUPS.items():
            ratios = [speed_up(core, kernels) * mhz[core] / mhz[BASELINE] for core in CORES]
            rows.append([chip, group, *marked(ratios, ".2f", max)])
    return table(["FPGA", "Kernels", *CORES], rows, left=2)


def bytes_table() -> str:
    """Code bytes by kernel, and each group's sum."""
    own, peer, rows = stored("kernels"), stored("peer-kernels")["bytes"], []
    for group, kernels in GROUPS.items():
        sizes = {
            it: (own[it]["code_bytes"], own[it]["small_code_bytes"], sum(peer[it].values()))
            for it in kernels
        }
        rows += [[f"`{kernel}`", *marked(pair)] for kernel, pair in sizes.items()]
        if len(kernels) > 1:
            totals = [sum(column) for column in zip(*sizes.values(), strict=True)]
            rows.append([f"*{group}: in all*", *marked(totals)])
    return table(["Kernel", "Hamblin, `-O`", "Hamblin, `--small`", "RV32IMC"], rows)


def area_table() -> str:
    """Area and Fmax by chip and system."""
    rows = [
        [chip, name, *(f"{it[key]:,}" for key in ("logic_cells", "block_rams", "dsps"))]
        + [f"{it['fmax_mhz']:.1f}"]
        for chip in stored("peer-layout")
        for name, it in layouts(chip).items()
    ]
    return table(["FPGA", "System", "Logic cells", "Block RAMs", "DSPs", "Fmax, MHz"], rows, left=2)


def engines_table() -> str:
    """Millions of cycles a second by kernel and simulator, and the ratios to Verilator's."""
    results, rows = stored("engines"), []
    for kernel, speeds in results["cycles_per_second"].items():
        base = speeds["verilator"]
        ours = [speeds[engine] for engine in ("soc", "rtl", "model")]
        cells = [f"{speed / 1e6:.1f} ({speed / base:.1f}×)" for speed in ours]
        rows.append([f"`{kernel}`", f"{base / 1e6:.1f}", *cells])
    head = ["Kernel", "Verilator", "`rtl`, whole system", "`rtl`", "`model`"]
    return f"{table(head, rows)}\nMeasured on one core of: {results['computer']}.\n"


def formulas_table() -> str:
    """What each formula takes as zero-address, fused, one-address and three-address code."""
    rows = []
    for name, it in stored("formulas").items():
        pairs = zip(it["code_bytes"], it["memory_accesses"], strict=True)
        traffic = [code + 4 * accesses for code, accesses in pairs]
        counts = (
            it["instructions"],
            it["cycles"],
            it["code_bytes"],
            it["memory_accesses"],
            traffic,
        )
        rows.append([f"{name}: `{it['formula']}`", *(" / ".join(marked(c)) for c in counts)])
    head = ["Formula", "Instructions", "Cycles", "Code bytes", "Data accesses", "Traffic, bytes"]
    return table(head, rows)


def pure_and_fused() -> tuple[Results, Results, Results]:
    """Pure code's figures and fused code's for the kernels and CoreMark, and the peers' cycles."""
    coremark, in_c = stored("coremark-mix"), stored("peer-c")["cycles"]
    peers = {core: it | in_c[core] for core, it in stored("peer-kernels")["cycles"].items()}
    pure = stored("pure-kernels") | {"CoreMark": coremark["pure"]}
    return pure, stored("kernels") | {"CoreMark": coremark["fused"]}, peers


def pure_table() -> str:
    """What pure code takes over fused code and over RISC-V's, and how much of it only moves cells."""
    pure, fused, peers = pure_and_fused()
    sizes = {name: sum(it.values()) for name, it in stored("peer-kernels")["bytes"].items()}
    sizes["CoreMark"] = stored("peer-c")["bytes"]

    def row(title: str, names: Sequence[str]) -> list[str]:
        def over(key: str, other: Callable[[str], float]) -> str:
            return f"{geometric_mean(pure[it][key] / other(it) for it in names):.2f}"

        def over_fused(key: str) -> str:
            return over(key, lambda it: fused[it][key])

        moves = [
            f"{100 * mean(code[it]['move_share'] for it in names):.0f} %" for code in (pure, fused)
        ]
        return [
            title,
            *map(over_fused, ("cycles", "instructions", "bytes_fetched", "small_code_bytes")),
            over("cycles", peers["VexRiscv"].get),
            over("small_code_bytes", lambda it: sizes[it]),
            " / ".join(moves),
        ]

    rows = [row(f"*{group}*", names) for group, names in GROUPS.items()]
    rows.append(row("CoreMark", ["CoreMark"]))
    over_fused = ["Cycles", "Instructions", "Bytes fetched", "Code bytes"]
    over_risc_v = ["Cycles over VexRiscv's", "Code bytes over RV32IMC's"]
    return table(["Pure over fused", *over_fused, *over_risc_v, "Moves: pure / fused"], rows)


def zero_address_chart() -> str:
    """The cycles of pure code and of the peers, and the traffic of small nests."""
    pure, fused, counts = pure_and_fused()
    counts["Pure code"] = {name: kernel["cycles"] for name, kernel in pure.items()}
    # On reals the peers have no FPU, which says nothing about addresses.
    names = [name for group, names in GROUPS.items() if group != "Reals" for name in names]
    names.append("CoreMark")
    codes = ("Pure code", "VexRiscv", BASELINE)
    ratios = {it: {code: counts[code][it] / fused[it]["cycles"] for code in codes} for it in names}
    traffic = {
        it: {
            f"{nest['cells']} cells": 100
            * (nest["spills"] + nest["fills"])
            / pure[it]["instructions"]
            for nest in pure[it]["nests"]
        }
        for it in names
    }
    return zero_address.draw(ratios, traffic)


def c_table() -> str:
    """CoreMark, Dhrystone and the kernels' C versions on each core."""
    own, peers, counts = stored("c"), stored("peer-c"), stored("peer-kernels")["cycles"]
    turns = {"Hamblin": own["cycles"], **peers["cycles"]}
    counts = {"Hamblin": own["kernels"], **counts}
    speed_ups = [
        geometric_mean(counts[BASELINE][it] / counts[core][it] for it in own["kernels"])
        for core in CORES
    ]
    # A VAX 11/780 makes 1,757 turns of Dhrystone in a second.
    rows = {
        "CoreMark/MHz": [1e6 / turns[core]["CoreMark"] for core in CORES],
        "DMIPS/MHz, no inlining": [1e6 / 1757 / turns[core]["Dhrystone"] for core in CORES],
        f"{len(own['kernels'])} kernels in C: speed-up": speed_ups,
    }
    sizes = marked([own["bytes"], *[peers["bytes"]] * (len(CORES) - 1)])
    cells = [[title, *marked(figures, ".2f", max)] for title, figures in rows.items()]
    return table(["", *CORES], [*cells, ["CoreMark's code at `-Os`, bytes", *sizes]])


def latency_table() -> str:
    """The cycles from a request to a handler's first store."""
    figures = stored("latency")
    kinds = enumerate(("The handler makes the store", "It calls a function that does"))
    rows = [[kind, *marked([figures[core][index] for core in CORES])] for index, kind in kinds]
    return table(["Cycles, at most", *CORES], rows)


TABLES = {
    "latency": latency_table,
    "cycles": cycles_table,
    "c": c_table,
    "time": time_table,
    "bytes": bytes_table,
    "area": area_table,
    "engines": engines_table,
    "formulas": formulas_table,
    "pure": pure_table,
}
