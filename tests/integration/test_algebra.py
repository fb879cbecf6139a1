"""GAP and Sage multiply a message by G and by H, and encode each unit vector with a block code's `C`.

Elements cross as integers whose base-p digits are their coefficients in the field's own generator.
"""

import os

import numpy as np
import pytest

from catalog.formats.exports import EXPORTS
from tests.integration.cases import Case, answers, case, run_tool
from tests.support import oracle

STEPS = 12
CONVOLUTIONAL = [
    "2.2.1.6.662b62ddcca5",
    "2.4.3.6.4ab67ecbe781",
    "2.2.1.59.6a1ff985ce8d",
    "3.4.2.2.55639709075b",
    "4.3.1.2.81c55f5fa0e1",
    "8.7.4.2.3d4e104f0bb5",
    "9.3.2.2.21e973792a60",
    "27.4.2.2.c7777464b733",
    "64.3.2.2.a70fbc8272aa",
    "125.8.3.3.2b2998d4c4e4",
    "251.7.4.4.3bdca9508c21",
    "256.4.2.2.2328bda82d09",
]
BLOCK = [
    "2.24.12.0.88de896585fe",
    "3.11.6.0.b2df4e36edb9",
    "4.6.3.0.32841b843b00",
    "8.7.3.0.086f0ef0ba93",
    "31.6.3.0.8e851582eb30",
    "169.7.3.0.6b00f4049f68",
    "256.8.4.0.25acb86cd955",
]
LABELS = CONVOLUTIONAL + BLOCK

GAP_DRIVER = f"""
SetPrintFormattingStatus("*stdout*", false);
Answer := function(path, forG, forH, isBlock)
    local field, x, p, basis, elements, number, encode, found;
    Read(path);
    field := ValueGlobal("F");
    x := ValueGlobal("D");
    p := Characteristic(field);
    basis := List([1 .. DegreeOverPrimeField(field)], i -> Z(Size(field))^(i - 1));
    elements := List([0 .. Size(field) - 1], n -> Sum([1 .. Length(basis)], i -> QuoInt(n, p^(i - 1)) * basis[i]));
    number := element -> Position(elements, element) - 1;
    encode := function(message, matrix)
        local k, inputs, outputs;
        k := Length(matrix);
        inputs := List([1 .. k], i -> Sum([0 .. {STEPS - 1}], t -> elements[message[t * k + i] + 1] * x^t));
        outputs := List(TransposedMat(matrix), column -> Sum([1 .. k], i -> inputs[i] * column[i]));
        outputs := List(outputs, CoefficientsOfUnivariatePolynomial);
        outputs := List(outputs, each -> Concatenation(List(each, number), 0 * [1 .. {STEPS}]));
        return Concatenation(List([1 .. {STEPS}], t -> List(outputs, each -> each[t])));
    end;
    found := [encode(forG, ValueGlobal("G")), encode(forH, ValueGlobal("H"))];
    if isBlock then
        found[3] := ValueGlobal("Codeword")(IdentityMat(Length(ValueGlobal("G")), field), field);
        found[3] := List(found[3], unit -> List(ValueGlobal("VectorCodeword")(unit * ValueGlobal("C")), number));
    fi;
    Print("answer ", found, "\\n");
end;;
"""
SAGE_DRIVER = f"""
from sage.all__sagemath_modules import *
from sage.all__sagemath_pari import *
from sage.repl.load import load


def answer(path, for_g, for_h, is_block):
    names = dict(globals())
    load(path, names)
    F, R, G, H = (names[name] for name in "FRGH")
    p = F.characteristic()
    elements = [sum(digit * F.gen()**i for i, digit in enumerate(ZZ(n).digits(p))) for n in range(F.order())]
    elements = [F(element) for element in elements]

    def encode(message, rows):
        k = rows.nrows()
        outputs = vector(R, [R([elements[n] for n in message[i::k]]) for i in range(k)]) * rows
        return [elements.index(output[t]) for t in range({STEPS}) for output in outputs]

    found = [encode(for_g, G), encode(for_h, H)]
    if is_block:
        words = map(names["C"].encode, identity_matrix(F, G.nrows()))
        found.append([[elements.index(element) for element in word] for word in words])
    print("answer", found)

"""


def dual(label):
    code = case(label).code
    return Case(code, code["parity_check"])


def results(folder, notation, driver, call, *command):
    lines = [driver]
    for place, label in enumerate(LABELS):
        (folder / (path := f"code{place}.{EXPORTS[notation].extension}")).write_text(case(label).export(notation))
        lines.append(call.format(path, case(label).message(STEPS), dual(label).message(STEPS), label in BLOCK))
    (folder / "driver").write_text("\n".join(lines) + "\n")
    return answers(LABELS, run_tool(folder, *command, "driver"))


@pytest.fixture(scope="module")
def gap(tmp_path_factory):
    call, command = 'Answer("{}", {}, {}, 1 = {:d});', ["gap", "-q", "-b", "-r", "--quitonbreak"]
    return results(tmp_path_factory.mktemp("gap"), "gap", GAP_DRIVER, call, *command)


@pytest.fixture(scope="module")
def sage(tmp_path_factory):
    python = os.environ.get("CATALOG_SAGE_PYTHON", "python3")
    return results(tmp_path_factory.mktemp("sage"), "sage", SAGE_DRIVER, 'answer("{}", {}, {}, {})', python)


@pytest.mark.parametrize("label", LABELS)
@pytest.mark.parametrize("tool", ["gap", "sage"])
def test_both_matrices_encode_as_ours_do(request, tool, label):
    expected = [each.encode(each.message(STEPS)) for each in (case(label), dual(label))]
    assert request.getfixturevalue(tool)[label][:2] == expected


def generator(label):
    return np.array(case(label).rows)[:, :, 0].tolist()


@pytest.mark.parametrize("label", BLOCK)
def test_sages_code_object_encodes_with_our_generator(sage, label):
    assert sage[label][2] == generator(label)


@pytest.mark.parametrize("label", BLOCK)
def test_guavas_code_object_has_our_codewords(gap, label):
    field = oracle.gf(case(label).code["q"])
    assert field(gap[label][2]).row_reduce().tolist() == field(generator(label)).row_reduce().tolist()


def test_guava_picks_its_own_basis_as_the_comment_says(gap):
    label = "8.7.3.0.086f0ef0ba93"
    assert gap[label][2] != generator(label) and "its own basis" in case(label).export("gap")
