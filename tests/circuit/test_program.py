import popqc
from popqc.circuit.program import Variable

DECLARATIONS = """OPENQASM 3;
pragma note float z;
input angle[3] w; input float a; input int n; input uint[8] k; input bool b; input bit[2] m;
input array[int[8], 2] list; input complex[float[64]] g;
output float[32] r; output bit c;
extern f(int) -> angle[4];
angle[4] v = f(n);
qubit q;
"""


def test_every_input_has_its_declared_type():
    found = popqc.loads(DECLARATIONS)._program.input_types
    assert {name: (variable.kind, variable.width) for name, variable in found.items()} == {
        "w": ("angle", 3),
        "a": ("float", None),
        "n": ("int", None),
        "k": ("uint", 8),
        "b": ("bool", None),
        "m": ("bit", 2),
        "list": ("array", None),
        "g": ("complex", None),
    }


def test_so_have_the_other_variables():
    found = popqc.loads(DECLARATIONS)._program.classical_variables.values()
    assert {variable for variable in found if variable.direction != "input"} == {
        Variable("r", "float", 32, "output"),
        Variable("c", "bit", None, "output"),
        Variable("v", "angle", 4),
    }
