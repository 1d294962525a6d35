"""Seeded random programs of classical code, and their comparison on another evaluator.

A program is run by that evaluator as it is, and as popqc has written it. Both runs must give the
same results, unless popqc has warned of a difference. Each comes in two forms: with variables that
popqc knows, and with the same values hidden from it, so that it has to write the expressions.
"""

import math
import random
from collections import Counter
from typing import NamedTuple

import popqc


class Features(NamedTuple):
    """What an evaluator can read."""

    header: str
    dialect: str
    wholes: tuple[str, ...] = ("int", "int[8]", "int[32]", "uint", "uint[4]", "uint[8]")
    floats: tuple[str, ...] = ("float", "float[64]")
    angles: tuple[str, ...] = ()
    bitwise: tuple[str, ...] = ()
    """The operators on whole numbers that are not arithmetic."""


class Writer:
    def __init__(self, seed, features):
        self.rng, self.features, self.count = random.Random(seed), features, 0
        self.variables = {"whole": [], "float": [], "bool": [], "angle": []}
        self.counters = []
        self.angle_types = self.rng.choices(features.angles, k=2) if features.angles else []

    def choose(self, *makers):
        return self.rng.choice(makers)()

    def whole(self, depth):
        rng, names = self.rng, self.variables["whole"] + self.counters
        if depth == 0:
            return rng.choice([*names, *names, str(rng.randrange(12)), "list[1]"])
        a, b, small = self.whole(depth - 1), self.whole(rng.randrange(depth)), rng.randrange(1, 5)
        bitwise = [
            f"({a} {symbol} {small if symbol in '<<>>' else b})" for symbol in self.features.bitwise
        ]
        return self.choose(
            lambda: f"({a} {rng.choice('+-')} {b})",
            lambda: f"({a} {rng.choice('+*')} {b})",
            lambda: f"({a} {rng.choice('/%')} {small})",
            lambda: rng.choice([f"(-{a})", f"({a} ** 2)", f"twice({a})", a]),
            lambda: f"{rng.choice(self.features.wholes)}({rng.choice([a, self.real(0)])})",
            lambda: rng.choice(bitwise or [a]),
            lambda: rng.choice([a, a, "uint[4](mask)", "int[4](mask)", "int(mask)"]),
        )

    def real(self, depth):
        rng = self.rng
        if depth == 0:
            return rng.choice([*self.variables["float"] * 2, "0.5", "2.25", "3.1"])
        a, b = self.real(depth - 1), rng.choice([self.real, self.whole])(rng.randrange(depth))
        return self.choose(
            lambda: f"({a} {rng.choice('+-*')} {b})",
            lambda: f"({b} {rng.choice('+-*')} {a})",
            lambda: f"({b} / {rng.choice(['2.0', '0.25'])})",
            lambda: rng.choice([f"(-{a})", f"float({b})", f"({a} * cos(0.5))"]),
        )

    def angle(self, depth):
        rng = self.rng
        if depth == 0:
            return rng.choice(self.variables["angle"])
        a, b = self.angle(depth - 1), self.angle(0)
        return rng.choice(
            [f"({a} + {b})", f"({a} - {b})", f"(-{a})", f"({a} * 3)", f"({a} / 2)", f"({a} << 1)"]
        )

    def bool(self, depth):
        rng, symbol = self.rng, self.rng.choice(["<", "<=", ">", ">=", "==", "!="])
        if depth == 0:
            return rng.choice([*self.variables["bool"], f"bool(mask[{rng.randrange(4)}])", "true"])
        sides = rng.choice([self.whole, self.whole, *[self.angle] * bool(self.angle_types)])
        return self.choose(
            lambda: f"({sides(depth - 1)} {symbol} {sides(depth - 1)})",
            lambda: f"({self.whole(depth - 1)} {symbol} {rng.randrange(-2, 300)})",
            lambda: f"({self.real(depth - 1)} < 1.37)",
            lambda: f"({self.bool(depth - 1)} {rng.choice(['&&', '||'])} {self.bool(depth - 1)})",
            lambda: f"(!{self.bool(depth - 1)})",
        )

    def expression(self, kind, depth=2):
        return getattr(self, "real" if kind == "float" else kind)(depth)

    def declarations(self):
        """Each is a type, a name and a value that fits the type."""
        rng, features = self.rng, self.features
        for kind, of in (
            *(("whole", of) for of in rng.choices(features.wholes, k=3)),
            *(("float", of) for of in rng.choices(features.floats, k=2)),
            *(("angle", of) for of in self.angle_types),
            ("bool", "bool"),
        ):
            largest = {"uint[4]": 15, "int[8]": 127}.get(of, 255)
            value = {
                "whole": rng.choice([rng.randrange(8), rng.randrange(largest + 1)]),
                "float": rng.randrange(1, 60) / 8 + rng.choice([0, 0.1]),
                "angle": f"{rng.randrange(8)}.0 * pi / 4.0",
                "bool": rng.choice(["true", "false"]),
            }[kind]
            self.count += 1
            self.variables[kind].append(name := f"v{self.count}")
            yield of, name, value

    def statement(self, depth):
        rng = self.rng
        kind = rng.choice(["whole", "whole", "float", "bool", *["angle"] * bool(self.angle_types)])
        target = rng.choice(self.variables[kind])
        match rng.randrange(9 if depth else 6):
            case 0 | 1 | 2:
                return f"{target} = {self.expression(kind)};"
            case 3:
                if kind == "bool":
                    return f"list[{rng.randrange(2)}] = {self.whole(1)};"
                return f"{target} {rng.choice('+-')}= {self.expression(kind, 1)};"
            case 4:
                return f"if ({self.bool(2)}) {{ x q[0]; }}"
            case 5:
                return f"rz({self.real(2)}) q[0];"
            case 6:
                arms = self.statement(depth - 1), self.statement(depth - 1)
                return f"if ({self.bool(2)}) {{ {arms[0]} }} else {{ {arms[1]} }}"
        self.count += 1
        self.counters.append(counter := f"k{self.count}")
        leave = f"if ({self.bool(1)}) {{ {rng.choice(['break', 'continue'])}; }}" * rng.randrange(2)
        body = f"{leave} {self.statement(depth - 1)}"
        self.counters.pop()
        return f"for int {counter} in {rng.choice(['[0:2]', '[3:-2:0]', '[1:2:4]'])} {{ {body} }}"


def random_program(seed, features, *, is_hidden):
    """Its text, and the names of its variables. With `is_hidden`, popqc cannot know them."""
    writer = Writer(seed, features)
    declared = list(writer.declarations())
    hiding = " ".join(f"{name} = {name};" for _, name, _ in declared)
    lines = [
        features.header,
        "qubit[1] q; bit never = 0;",
        "def twice(int n) -> int { return n + n; }",
        f'const bit[4] mask = "{writer.rng.randrange(16):04b}";',
        *(f"{of} {name} = {value};" for of, name, value in declared),
        "array[int[32], 2] list = {3, 40};",
        f"if (never) {{ {hiding} }}" * is_hidden,
        *(writer.statement(2) for _ in range(3)),
    ]
    return "\n".join(lines), [name for _, name, _ in declared]


def are_close(first, second):
    return len(first) == len(second) and all(
        math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-7) if isinstance(a, float) else a == b
        for a, b in zip(first, second, strict=True)
    )


def compare(seeds, features, run):
    """Count the outcomes, and list the programs that differ without a warning.

    `run` takes a text and the names of its variables. It returns their values and what else it
    sees, or None if it refuses the text.
    """
    outcomes, silent = Counter(), []
    for seed in seeds:
        for is_hidden in (False, True):
            text, names = random_program(seed, features, is_hidden=is_hidden)
            if (expected := run(text, names)) is None:
                outcomes["input refused"] += 1
                continue
            circuit = popqc.loads(text)
            found = run(popqc.dumps(circuit, dialect=features.dialect), names)
            if found is not None and are_close(expected, found):
                outcomes["same"] += 1
            elif circuit._program.notes.warnings:
                outcomes["different, with a warning"] += 1
            else:
                silent.append(text)
    return outcomes, silent
