import random

from qasm_support import HEADER

import popqc
from popqc.qasm.classical.sequences import Elements, Operands


def test_a_changed_copy_leaves_the_old_elements_as_they_were():
    rng, items = random.Random(0), list(range(1500))
    first = last = Elements.of(items)
    for _ in range(50):
        changes = [(rng.randrange(1500), rng.random()) for _ in range(3)]
        last = last.with_items(changes)
        for place, item in changes:
            items[place] = item
    assert [last[place] for place in range(len(last))] == list(last) == items
    assert (last, hash(last)) == (Elements.of(items), hash(Elements.of(items)))
    assert list(first) == list(range(1500))


def test_operands_end_with_their_register():
    assert list(Operands("q", 2)) == ["q[0]", "q[1]"]


def test_a_loop_fills_a_long_array():
    loop = "array[float[64], 2000] a; for int i in [0:1999] { a[i] = 0.001*i; }"
    gates = popqc.loads(f"{HEADER[3]}qubit q; {loop} rz(a[7]) q; rx(a[-1]) q;")
    assert [round(gate.params[0], 9) for gate in gates] == [0.007, 1.999]


def test_a_loop_measures_a_part_of_the_widest_register():
    loop = "for int i in [9999998:9999999] { c[i] = measure q[i]; }"
    text = popqc.dumps(popqc.loads(f"{HEADER[3]}qubit[10000000] q; bit[10000000] c; {loop}"))
    assert text.endswith("c[9999998] = measure q[9999998];\nc[9999999] = measure q[9999999];\n")
