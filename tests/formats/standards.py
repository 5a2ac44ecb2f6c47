"""The rules of CCSDS's KVN, checked on a text without the product's readers."""

import re

CONTACT = ("originator", "phone", "email", "address", "operator", "owner", "country")
TRACSS_FLAGS = ["--tracss", *(part for name in CONTACT for part in (f"--{name}", f"our {name}"))]
_NUMBER = re.compile(r"[-+]?([\d.]+)([eE][-+]?\d+)?")
_COMPARED = re.compile(
    r"[XYZ](_DOT)?|C[RTN](DOT)?_[RTN](DOT)?|C[XYZ](_DOT)?_[XYZ](_DOT)?|WET_MASS"
    r"|MAN_(DURATION|DELTA_MASS|DV_\d)"
)


def fields(text):
    """The keyword and value of each line that has them, without the unit of a number."""
    lines = (line for line in text.splitlines() if not line.startswith("COMMENT") and "=" in line)
    pairs = (map(str.strip, line.split("=", 1)) for line in lines)
    return [(key, re.sub(r"(?<=\d) \[.*\]$", "", value)) for key, value in pairs]


def blocks(text, name):
    return re.findall(f"^{name}_START\n(.*?)^{name}_STOP$", text, re.S | re.M)


def data_lines(text):
    return [line.split() for line in text.splitlines() if re.match(r"[-\d]", line)]


def printed_numbers(text):
    """The states, covariances, masses and burns, in the file's order and units."""
    numbers = []
    for line in text.splitlines():
        numbers += [word for row in data_lines(line) for word in row if "T" not in word]
        for key, value in fields(line):
            if _COMPARED.fullmatch(key) or (key == "MASS" and text.startswith("CCSDS_OPM")):
                numbers.append(value)
    return list(map(float, numbers))


def check_syntax(text):
    assert re.fullmatch(r"[ -~\n]*", text)
    # Only an OCM's lines may be of any length.
    assert text.startswith("CCSDS_OCM") or max(map(len, text.splitlines())) <= 254
    values = [value for _, value in fields(text)]
    assert all(values)
    for word in (*values, *(word for row in data_lines(text) for word in row)):
        if number := _NUMBER.fullmatch(word):
            assert len(number[1].replace(".", "")) <= 16, word
            assert re.fullmatch(r"\d\.\d+" if number[2] else r"\d+(\.\d+)?", number[1]), word
