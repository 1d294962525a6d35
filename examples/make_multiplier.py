"""Prints multiplier.qasm: p += a·b in the field GF(2^12), each Toffoli spelled in Clifford+T."""

from collections.abc import Iterator

BITS = 12
REDUCTION = (0, 3)  # x^12 = 1 + x^3


def toffoli(a: str, b: str, target: str) -> Iterator[str]:
    yield f"h {target};"
    for control, turn in zip((b, a, b, a), ("tdg", "t", "tdg", "t"), strict=True):
        yield from (f"cx {control},{target};", f"{turn} {target};")
    yield from (f"h {target};", f"t {b};", f"cx {a},{b};", f"t {a};", f"tdg {b};", f"cx {a},{b};")


def reduced(power: int) -> set[int]:
    """The terms of x^power."""
    if power < BITS:
        return {power}
    low, high = (reduced(power - BITS + shift) for shift in REDUCTION)
    return low ^ high


def multiplier() -> Iterator[str]:
    yield f"// p += a*b in GF(2^{BITS}), as make_multiplier.py writes it."
    yield from ("OPENQASM 2.0;", 'include "qelib1.inc";')
    yield from (f"qreg {name}[{BITS}];" for name in "abp")
    for term in range(BITS):
        for i in range(BITS):
            for j in range(BITS):
                if term in reduced(i + j):
                    yield from toffoli(f"a[{i}]", f"b[{j}]", f"p[{term}]")


if __name__ == "__main__":
    print(*multiplier(), sep="\n")
