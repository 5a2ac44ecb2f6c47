"""A message is the same however it is passed on, and no wrapping hides a damaged one."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pcdesk.formats.errors import InputError
from pcdesk.formats.files import unpack
from pcdesk.formats.read import read_message, read_source
from tests import made

from . import samples
from .mail_samples import GREETING, SIGNATURE, flat_xml, html, mail, quote, with_units
from .mail_samples import samples as wrapped_samples
from .robustness import check_any_input
from .samples import cdm_kvn, codes, read
from .test_files import zipped
from .test_read import PIECES

KVN = cdm_kvn()
OTHER = KVN.replace("M1", "M2")
DIGEST = read_message(KVN.encode()).digest
SYNTAXES = {
    "kvn": KVN,
    "xml": samples.cdm_xml(),
    "one line": '<?xml version="1.0"?><ndm>' + samples.cdm_xml().replace("\n", "") + "</ndm>\n",
    "flat": flat_xml(),
    "json": samples.cdm_json(),
    "csv": samples.cdm_csv(),
}


def both_ways(text, in_html=None):
    message = mail(text)
    message.add_alternative(html(in_html or text), subtype="html")
    return message


def forwarded(inner):
    message = mail("Forwarded.")
    message.add_attachment(inner)
    return message


WRAPPINGS = {
    "title": lambda text: "CONJUNCTION DATA MESSAGE\n" + text,
    "signature": lambda text: f"{text}\nThanks\n",
    "both": lambda text: GREETING + text + SIGNATURE,
    "quoted": quote,
    "nested": lambda text: "Yes.\n" + quote("Ann wrote:\n" + quote(text + SIGNATURE, ">")),
    "body": lambda text: mail(GREETING + text + SIGNATURE, cte="quoted-printable"),
    "base64": lambda text: mail(text, cte="base64"),
    "html": lambda text: mail(html(GREETING + text), subtype="html"),
    "alternative": both_ways,
    "attached": lambda text: mail("Hi", ("a.pdf", b"%PDF-1.4"), ("a", text.encode("utf-16"))),
    "zip": lambda text: mail("Hi", ("a.zip", zipped({"a": text}))),
    "forwarded": lambda text: forwarded(mail("Hi", ("a", text.encode()))),
}


def opened(wrapped):
    """The messages with the bytes that an import would store, and the errors."""
    data = wrapped.encode() if isinstance(wrapped, str) else bytes(wrapped)
    messages, errors = [], []
    for source in unpack("input", data):
        if isinstance(source, InputError):
            errors.append(source)
            continue
        contents = read_source(source)
        messages += [(message, source.data) for message in contents.messages]
        errors += contents.errors
    return messages, errors


@pytest.mark.parametrize("wrapping", WRAPPINGS)
@pytest.mark.parametrize("syntax", SYNTAXES)
def test_a_wrapped_message_is_the_same_and_reads_back(syntax, wrapping):
    messages, errors = opened(WRAPPINGS[wrapping](SYNTAXES[syntax]))
    assert errors == []
    [(message, stored)] = messages
    assert message.digest == read_message(message.raw).digest == DIGEST
    assert read_message(stored).digest == DIGEST
    assert (set(codes(message)), message.uncertain) == ({"text-left-out"}, False)


def test_the_note_says_what_was_left_out():
    [message] = read(f"Hi team,\n{KVN}Bob\n").messages
    assert f"line 1 ('Hi team,'), line {KVN.count(chr(10)) + 2} ('Bob')" in message.warnings[0]
    [(message, _)], _ = opened(WRAPPINGS["attached"](KVN))
    assert "its text ('Hi'), 'a.pdf'" in message.warnings[0]


@pytest.mark.parametrize(
    "data",
    [
        "COMMENT HBR = 30 [m]",
        "HBR = 30",
        "CN_N 4.0",
        "| CT_T = 4",
        "CDRG_R = 1",
        "[m**2/s**2]",
        "CCSDS_CDM_VE",
        "<TCA>2026-03-01T12:00:00</TCA>",
        '"TCA": "2026',
        "2026-03-01T12:00:00 7000.0 0.0",
        OTHER[len(OTHER) // 2 :],
    ],
    ids=lambda data: data[:12],
)
@pytest.mark.parametrize("syntax", SYNTAXES)
def test_text_never_hides_data(syntax, data):
    text = SYNTAXES[syntax]
    assert read(f"{text}\nRegards\n{data}\nBob\n").errors
    assert read(f"Hi\n{data}\nsee below\n{text}").errors


@pytest.mark.parametrize("syntax", ["kvn", "xml", "flat", "json"])
def test_a_second_message_cut_anywhere_is_an_error(syntax):
    text = SYNTAXES[syntax].rstrip()
    for length in range(45, len(text), 97):
        assert read(f"Hi\n{text}\nAnd this:\n{text[:length]}\nBob\n").errors, length
        assert (
            read(f"Hi\n{text}\nAnd this:\n{text[length:]}\nBob\n").errors or length > len(text) - 45
        )


def test_errors_keep_their_lines_and_a_signature_hides_no_cut():
    text = GREETING + quote(KVN.replace("7000.1", "oops"))
    assert read(text).errors[0].line == text[: text.index("oops")].count("\n") + 1
    assert "cut short" in read(KVN.rstrip()[:-16] + SIGNATURE).errors[0].cause


@pytest.mark.parametrize("write", [str, samples.cdm_xml, flat_xml, samples.cdm_json])
def test_a_reply_gives_its_own_message_and_the_quoted_one(write):
    contents = read(f"Newer:\n{write(OTHER)}\nAnn wrote:\n{quote(write(KVN))}")
    assert ([each.message_id for each in contents.messages], contents.errors) == (["M2", "M1"], ())


def test_a_stored_file_reads_back_though_data_beside_its_message_is_now_an_error():
    text = "TCA = 2026\n" + samples.cdm_xml()
    assert read(text).errors
    assert read_message(text.encode()).digest == DIGEST


def test_every_part_of_a_mail_or_a_mailbox_is_read():
    start = b"From ann@example.org Sun Mar  1 12:00:00 2026\n"
    for wrapped in (
        mail("Two", ("a.cdm", KVN.encode()), ("a.cdm", OTHER.encode())),
        both_ways(KVN, OTHER.replace("7000.1", "7000.10001")),
        b"".join(start + bytes(mail(text, cte="base64")) + b"\n" for text in (KVN, OTHER)),
    ):
        messages, errors = opened(wrapped)
        assert ([message.message_id for message, _ in messages], errors) == (["M1", "M2"], [])


def test_a_mail_that_is_cut_short_or_holds_a_bad_part_is_an_error():
    whole = bytes(mail("Two", ("a", KVN.encode()), ("b", OTHER.encode())))
    for data in (whole[:-200], whole[:-200] + b"!" + whole[-199:]):
        messages, errors = opened(data)
        assert (len(messages), len(errors)) == (1, 1)
    assert "SP3" in opened(mail("Hi", ("a", b"#dP2024  3 10")))[1][0].cause


@pytest.mark.parametrize(
    ("old", "new"), [(b"\n", b"\r"), (b"\n", b"\r\n"), (b"base64", b"BASE64 ")]
)
def test_a_mail_saved_again_is_read(old, new):
    messages, errors = opened(bytes(mail("Hi", ("a", KVN.encode()))).replace(old, new))
    assert (len(messages), errors) == (1, [])


def test_flowed_lines_are_joined():
    head = b"From: a@example.org\nContent-Type: text/plain; format=flowed\n\n"
    [(message, _)], _ = opened(head + KVN.replace(" [m**2]", " \n[m**2]").encode())
    assert message.digest == DIGEST


def test_rows_of_units_and_totals_are_left_out():
    contents = read(with_units() + "Total,,1.5e-4\n")
    [message] = contents.messages
    assert (message.digest, contents.errors) == (DIGEST, ())
    assert "units" in message.warnings[0]
    assert "totals" in message.warnings[0]


@pytest.mark.parametrize(
    "units",
    [{"SAT1_X": "m"}, {"SAT2_CR_R": "km^2"}, {"TCA": "TAI"}, {"COLLISION_PROBABILITY": "%"}],
)
def test_a_row_of_other_units_refuses_the_table(units):
    contents = read(with_units(**units))
    assert (contents.messages, contents.errors[0].line) == ((), 2)
    assert next(iter(units)) in contents.errors[0].cause


def test_a_row_that_is_cut_short_is_no_signature():
    table = samples.as_csv([{"REMARK": "Total loss"} | samples.cdm_record()])
    row = table.splitlines()[1].replace("Total loss", "From Ann")
    assert len(read(table).messages) == 1
    for length in range(1, 120, 3):
        assert read(table + row[:length]).errors, length


def test_one_bad_flat_record_does_not_lose_the_others():
    text = flat_xml(KVN, KVN.replace("7000.1", "7000.2"), OTHER).replace("tracssCdm>", "item>")
    contents = read(text.replace("7000.2", "oops"))
    assert ([each.message_id for each in contents.messages], len(contents.errors)) == (
        ["M1", "M2"],
        1,
    )


@pytest.mark.parametrize("write", [samples.oem_kvn, samples.oem_xml])
def test_an_ephemeris_is_read_among_text(write):
    ephemeris = read(GREETING + quote(write()) + SIGNATURE).ephemeris
    assert (ephemeris.segments[0].states == read(write()).ephemeris.segments[0].states).all()
    assert "text-left-out" in codes(ephemeris)
    assert read(f"{write()}\nBob\n2026-03-01T12:09:00 7000.0 1.0\n").errors


def test_an_imported_mail_is_assessed(tmp_path, capsys):
    (tmp_path / "a.eml").write_bytes(bytes(mail(GREETING + made.cdm() + SIGNATURE)))
    [event] = made.run_json(capsys, "assess", tmp_path / "a.eml")
    assert event["pc"] == pytest.approx(made.disc_pc(made.RED), rel=1e-3, abs=0)


@pytest.mark.parametrize("index", range(len(wrapped_samples())))
@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.randoms(), st.integers(0, 40), PIECES), min_size=1, max_size=3))
def test_damaged_input_is_read_or_refused(index, edits):
    data = wrapped_samples()[index]
    for random, length, piece in edits:
        at = random.randrange(len(data))
        data = data[:at] + piece + data[at + length :]
    check_any_input(data)
