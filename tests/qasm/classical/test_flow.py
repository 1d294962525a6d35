"""Whatever is measured, a program and what popqc reads of it carry out the same instructions."""

import random
import sys

import pytest
from executor import execute
from qasm_support import HEADER

import popqc
from popqc.qasm.classical.flow import Flow

SUBROUTINES = """
def peek(qubit a) -> bit { h a; return measure a; }
def pick(qubit a, int v) -> int {
  bit m = measure a; v += 1;
  if (m) { return v; }
  for int k in [0:1] { if (v == k) { return 7; } x a; }
  return v * 2;
}
def twice(int v) -> int { if (v > 0) { if (v < 3) { return twice(v - 1) + 2; } } return 0; }
"""


class Writer:
    def __init__(self, seed):
        self.rng, self.count = random.Random(seed), 0

    def number(self, names):
        name = self.rng.choice(names)
        plain = [name, name, f"{name} + 1", "2", "twice(2)", f"int(c[0]) - {name}"]
        return self.rng.choice([*plain, self.element()])

    def element(self):
        return self.rng.choice(["list[0]", "list[int(c[0])]", "list[int(c[1])]"])

    def test(self, names):
        plain = ["c[0]", "!c[1]", "c == 2", "c[0] && c[1]", "bool(peek(q[1]))"]
        return self.rng.choice([*plain, f"{self.number(names)} > 1", f"{self.number(names)} == 0"])

    def block(self, names, depth, in_loop):
        names, parts = list(names), []
        for _ in range(self.rng.randrange(1, 4)):
            parts.append(self.statement(names, depth, in_loop))
        return f"{{ {' '.join(parts)} }}"

    def statement(self, names, depth, in_loop):
        self.count += 1
        rng, new, qubit = self.rng, f"v{self.count}", f"q[{self.rng.randrange(3)}]"
        target = rng.choice([name for name in names if name[0] != "i"])
        match rng.randrange(13 if depth else 8):
            case 0 | 1:
                return f"{rng.choice('xhst')} {qubit};"
            case 2:
                return (
                    f"c[{rng.randrange(2)}] = {rng.choice([f'measure {qubit}', f'peek({qubit})'])};"
                )
            case 3:
                target = rng.choice([target, target, self.element()])
                return f"{target} {rng.choice(['=', '+='])} {self.number(names)};"
            case 4:
                text = f"int {new} = {self.number(names)};"
                names.append(new)
                return text
            case 5:
                return f"{target} = pick({qubit}, {self.number(names)});"
            case 6:
                return f"rx({self.number(names)}) {qubit};"
            case 7:
                jump = rng.choice(["break;", "continue;"]) if in_loop else f"y {qubit};"
                return f"if ({self.test(names)}) {{ {rng.choice([jump, jump, 'end;'])} }}"
            case 8 | 9:
                arms = [self.block(names, depth - 1, in_loop) for _ in range(2)]
                return f"if ({self.test(names)}) {arms[0]} else {arms[1]}"
            case 10:
                return f"for int i{new} in [0:2] {self.block([*names, f'i{new}'], depth - 1, True)}"
            case 11:
                body = self.block(names, depth - 1, True)
                test = rng.choice([f"{new} < 2", f"bool(peek({qubit}))", f"{new} < 3 && !c[0]"])
                return f"int {new} = 0; while ({test}) {{ {new} += 1; {body[1:]}"
        arms = [self.block(names, depth - 1, in_loop) for _ in range(2)]
        return f"switch ({self.number(names)}) {{ case 0, 2 {arms[0]} default {arms[1]} }}"


@pytest.mark.parametrize("seed", range(40))
def test_random_programs_do_the_same(seed):
    writer, names = Writer(seed), ["a", "b"]
    body = " ".join(writer.statement(names, 2, False) for _ in range(5))
    declarations = "qubit[3] q; bit[2] c; int a = 1; int b = 0; array[int, 2] list = {3, 1};"
    text = f"{HEADER[3]}{declarations} {SUBROUTINES} {body}"
    written = popqc.dumps(popqc.loads(text))
    for outcomes in range(4):
        (expected, variables), (trace, found) = (execute(t, outcomes) for t in (text, written))
        assert trace == expected
        assert variables.items() <= found.items()


def written(body):
    text = popqc.dumps(popqc.loads(f"{HEADER[3]}qubit[3] q; bit[2] c; {body}"))
    return " ".join(text.split("bit[2] c;\n", 1)[1].split())


def test_a_loop_that_a_measurement_can_end_stays_a_loop():
    assert written("for int i in [0:9] { c[0] = measure q[0]; if (c[0]) break; }") == (
        "for int _i1 in [0:9] { c[0] = measure q[0]; if (c[0]) { break; } }"
    )


def test_a_known_jump_leaves_nothing():
    body = "for int i in [0:999999999] { if (i == 1) continue; if (i == 3) break; x q[i]; }"
    assert written(body) == "x q[0]; x q[2];"


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("while (true) { x q[0]; }", "never ends"),
        ("for int i in [0:1000000000] x q[0];", "at most 1,000,000 steps"),
        ("def f(int n) { f(n + 1); }\nf(0);", "nested at most 40 deep"),
        ("int n = 2;\nwhile (n > 0) n *= n;", "at most 4,096 bits"),
        ("int n = int(c);\nx q[n];", "has to be known"),
        ("int n;\ndef f() { n += 1; } if (c[0]) f();", "cannot change 'n'"),
    ],
)
def test_what_cannot_be_evaluated_is_refused_with_its_place(body, cause):
    with pytest.raises(popqc.QasmError, match=cause) as caught:
        written(f"\n{body}")
    assert caught.value.line == 4 + body.count("\n")


@pytest.mark.parametrize(
    "body",
    [
        """def f(int n, bit b) -> int {
             int r = 0;
             for int i in [0:0] { if (b) { i += n; } if (n > 0) { r = f(n - 1, b); } r += i; }
             return r;
           }
           int a = f(1, c[0]);""",
        """def f(int v) -> int { int w = v + 1; w -= 1; return w; }
           array[int, 2] a = {7, 7}; a[f(int(c[0]))] = f(int(c[1]));""",
    ],
)
def test_two_calls_of_a_subroutine_keep_their_values_apart(body):
    text = f"{HEADER[3]}qubit[3] q; bit[2] c; c[0] = measure q[0]; c[1] = measure q[1]; {body}"
    written = popqc.dumps(popqc.loads(text))
    for outcomes in range(8):
        assert execute(text, outcomes)[1]["a"] == execute(written, outcomes)[1]["a"]


@pytest.mark.parametrize("leave", ["if (c[0]) break;", "if (c[1] && i < 2) { if (c[0]) break; }"])
@pytest.mark.parametrize("heading", ["for int i in [0:2] {", "int i = 0; while (i < 2) { i += 1;"])
def test_nested_loops_that_stay_are_not_attempted_again_and_again(heading, leave):
    """With twice the work at each level, this would pass the limit on steps."""
    text = written(f"{heading} h q[0];" * 25 + f"c[0] = measure q[0]; {leave} }}" * 25)
    assert (text.count("break;"), text.count("h q[0];")) == (25, 25)


@pytest.mark.parametrize("test", ["m", "m && m"])
def test_nor_are_nested_subroutines(test):
    leave = f"bit m = measure a; if ({test}) return; x a;"
    chain = "".join(f"def f{n + 1}(qubit a) {{ f{n}(a); {leave} }}" for n in range(25))
    assert written(f"def f0(qubit a) {{}} {chain} f25(q[0]);").count("x q[0];") == 25


def test_a_loop_that_stays_in_one_call_is_unrolled_in_another():
    own = "def f(bool b) { for int k in [0:1] { if (b) break; gphase(0); rz(k) q[0]; } }"
    text = written(f"{own} for int i in [0:1] {{ f(c[0]); if (c[1] && c[0]) break; f(false); }}")
    assert "rz(0) q[0]; rz(1.0) q[0];" in text


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("int n; while (true) { n += 1; }", "never ends"),
        ("int n; for int i in [1:400000] { if (i > 5) n = 1; n += 1; }", "1,000,000 steps"),
        ("for int i in [1:2000] { for int j in [1:2000] { rz(j) q[0]; } }", "1,000,000 steps"),
    ],
)
def test_a_loop_that_is_too_long_is_refused_before_its_turns(body, cause, monkeypatch):
    turns, run_turn = [], Flow._turn
    monkeypatch.setattr(Flow, "_turn", lambda *given: turns.append(1) or run_turn(*given))
    with pytest.raises(popqc.QasmError, match=cause):
        written(body)
    assert len(turns) < 5000


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("let a = c[0:1]; for bit b in a { if (b) x q[1]; }", "for bit _b1 in {c[0], c[1]} {"),
        ("bit d; let a = d ++ c; for bit b in a[0:1] x q[1];", "for bit _b1 in {d, c[0]} {"),
        ("let a = c[0:1]; if (a == 2) x q[1];", "if (c[0:1] == 2) {"),
        ('let a = c[{1, 0}]; a = "01";', 'c[{1, 0}] = "01";'),
    ],
)
def test_an_alias_of_bits_is_a_value(body, expected):
    assert expected in written(body)
    assert expected in written(written(body))


def test_blocks_are_read_back_as_deep_as_they_are_written():
    def chain(count):
        arms = "".join(f"if (n == {k}) x q[0]; else " for k in range(count))
        return f"input int n; {arms} h q[0];"

    limit, text = sys.getrecursionlimit(), written(chain(100))
    assert written(text) == text
    assert sys.getrecursionlimit() == limit
    with pytest.raises(popqc.QasmError, match="nested at most 100 deep"):
        written(chain(101))
