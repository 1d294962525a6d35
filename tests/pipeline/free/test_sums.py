import random

from popqc.circuit.free.forms import Form
from popqc.pipeline.free.sums import Sums


def test_each_node_has_the_value_of_its_sum():
    rng, sums = random.Random(0), Sums()
    known = [(sums.leaf(form), form) for form in map(Form.of_atom, "abc")]
    for _ in range(200):
        (first, of_first), (second, of_second) = rng.choices(known, k=2)
        sign = rng.choice([1, -1])
        total = Form.total([(of_first, 1), (of_second, sign)])
        known.append((sums.add(first, sign * second), total))
    for node, form in rng.sample(known, len(known)):
        assert (sums.form(node), sums.form(-node)) == (form, form.negated())
