"""IT++ and libcorrect: one program for each, which includes every export."""

import os
import re

import numpy as np
import pytest

from tests.integration.cases import CATASTROPHIC, LONG, PUNCTURED, SHORT, answers, case, run_tool

# A multiple of every puncturing period, and of a byte.
STEPS = 168
LARGEST = "2.2.1.25.c6180feb7306"
ITPP = [
    *SHORT,
    *LONG,
    *PUNCTURED,
    "DAB PI=23, rate 8/31, K=7",
    "audiowmark rate 1/12, K=15",
    "Massey-Costello QLI, K=24 (MCQLI-24)",
    CATASTROPHIC,
    LARGEST,
]
LIBCORRECT = [*SHORT, *LONG, "libcorrect rate 1/3, K=9", "EbNaut 4K15B"]

ITPP_DRIVER = """
#include <fstream>
#include <iostream>
#include <itpp/itcomm.h>

template <class Code> void answer(void configure(Code &), const char *message) {
    Code code;
    configure(code);
    itpp::bvec sent;
    code.encode_trunc(itpp::bvec(message), sent);
    std::cout << "answer [";
    for (int i = 0; i < sent.size(); i++) std::cout << (i ? "," : "") << sent[i];
    std::cout << "]\\n";
}

// The peak of getrusage would count the process that started this one.
void answer_megabytes() {
    std::ifstream status("/proc/self/status");
    for (std::string word; status >> word;)
        if (word == "VmHWM:" && status >> word) std::cout << "answer " << std::stol(word) / 1024 << "\\n";
}
"""
LIBCORRECT_DRIVER = """
#include <stdio.h>
#include <stdlib.h>
#include <correct.h>

static void answer(correct_convolutional *code, const uint8_t *message, size_t bytes) {
    uint8_t *sent = calloc(correct_convolutional_encode_len(code, bytes), 1);
    size_t bits = correct_convolutional_encode(code, message, bytes, sent);
    printf("answer [");
    for (size_t i = 0; i < bits; i++) printf(i ? ",%d" : "%d", sent[i / 8] >> (7 - i % 8) & 1);
    puts("]");
}
"""


@pytest.fixture(scope="module")
def itpp(tmp_path_factory):
    folder, lines, calls = tmp_path_factory.mktemp("itpp"), [ITPP_DRIVER], []
    for place, each in enumerate(map(case, ITPP)):
        (folder / f"code{place}.hpp").write_text(each.export("itpp"))
        lines += [f"namespace code{place} {{", f'#include "code{place}.hpp"', "}"]
        calls.append(f'answer(code{place}::configure, "{" ".join(map(str, each.message(STEPS)))}");')
    (folder / "main.cpp").write_text("\n".join([*lines, "int main() {", *calls, "answer_megabytes();", "}"]))
    run_tool(folder, "g++", "main.cpp", "-litpp", "-o", "main")
    return answers([*ITPP, "megabytes"], run_tool(folder, folder / "main"))


@pytest.fixture(scope="module")
def libcorrect(tmp_path_factory):
    folder, lines, calls = tmp_path_factory.mktemp("libcorrect"), [LIBCORRECT_DRIVER], []
    prefix = os.environ.get("CATALOG_LIBCORRECT", "/usr/local")
    gcc = ["gcc", f"-I{prefix}/include", f"-L{prefix}/lib", f"-Wl,-rpath,{prefix}/lib"]
    for place, each in enumerate(map(case, LIBCORRECT)):
        (folder / f"code{place}.c").write_text(each.export("libcorrect"))
        # Every export defines the same function, so each is compiled under a name of its own.
        run_tool(folder, *gcc, "-c", f"-Dcreate_code=create{place}", f"code{place}.c")
        lines.append(f"correct_convolutional *create{place}(void);")
        packed = ", ".join(map(str, np.packbits(each.message(STEPS))))
        calls.append(f"answer(create{place}(), (uint8_t[]){{{packed}}}, {STEPS // 8});")
    (folder / "main.c").write_text("\n".join([*lines, "int main(void) {", *calls, "}"]))
    run_tool(folder, *gcc, "main.c", *folder.glob("*.o"), "-lcorrect", "-o", "main")
    return answers(LIBCORRECT, run_tool(folder, folder / "main"))


@pytest.mark.parametrize("name", ITPP)
def test_itpp_encodes_as_we_do(itpp, name):
    assert itpp[name] == case(name).encode(case(name).message(STEPS))


def test_itpp_takes_the_memory_that_the_comment_says(itpp):
    said = re.search(r"takes about (\d+) MB", case(LARGEST).export("itpp"))[1]
    assert itpp["megabytes"] == pytest.approx(int(said), rel=0.1)


@pytest.mark.parametrize("name", LIBCORRECT)
def test_libcorrect_encodes_as_we_do(libcorrect, name):
    each = case(name)
    tail = [0] * (each.code["memory"] + 2)  # libcorrect appends K + 1 zeros
    assert libcorrect[name] == each.encode(each.message(STEPS) + tail)
