"""The vendors' gates as Qiskit gates, since Qiskit has none of them. Angles are in radians."""

import math
from typing import ClassVar

from qiskit.circuit import Gate, QuantumCircuit

from popqc.bridge.parameters import Angle
from popqc.circuit import library


class _VendorGate(Gate):  # type: ignore[misc]
    standard: ClassVar[library.StandardGate]

    def __init__(self, *angles: Angle, label: str | None = None) -> None:
        super().__init__(self.standard.name, self.standard.qubits, list(angles), label=label)

    def _define(self) -> None:
        circuit = QuantumCircuit(self.num_qubits)
        for part, factors in library.linear_form(self.standard.body, self.standard.params):
            shares = (f * angle for f, angle in zip(factors, self.params, strict=True) if f)
            angle = sum(shares, math.pi * part.angle)
            if part.name == "phase":
                circuit.global_phase += angle
            else:
                getattr(circuit, part.name)(*[angle] * (part.name == "p"), *part.qubits)
        self.definition = circuit


class PrxGate(_VendorGate):
    standard = library.GATES[library.NUMBERS["prx"]]


class GpiGate(_VendorGate):
    standard = library.GATES[library.NUMBERS["gpi"]]


class Gpi2Gate(_VendorGate):
    standard = library.GATES[library.NUMBERS["gpi2"]]


class MsGate(_VendorGate):
    standard = library.GATES[library.NUMBERS["ms"]]


class XyGate(_VendorGate):
    standard = library.GATES[library.NUMBERS["xy"]]


INSTANCES = {
    kind.standard.name: kind(*[0.0] * kind.standard.params) for kind in _VendorGate.__subclasses__()
}
