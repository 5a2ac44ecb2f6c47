"""Made-up messages as people pass them on."""

from email.message import EmailMessage
from html import escape

from .samples import as_csv, cdm_kvn, cdm_record

GREETING = "[EXTERNAL] Update\nHi team,\n\nComments welcome. Ann <ann@example.org> sent this:\n\n"
SIGNATURE = "\n-- \nRegards, Bob\n+1 555 0100\nTel = 555 0100\n<https://example.org/?a=1>\nBob"


def quote(text, marks="> "):
    return "".join(f"{marks}{line}\n" for line in text.splitlines())


def flat_xml(*kvns):
    records = (
        "".join(f"<{key}>{escape(value)}</{key}>\n" for key, value in cdm_record(kvn).items())
        for kvn in kvns or [None]
    )
    body = "".join(f"<tracssCdm>\n{record}</tracssCdm>\n" for record in records)
    return f'<?xml version="1.0"?>\n<tracssCdms>\n{body}</tracssCdms>\n'


def html(text):
    lines = (escape(line).replace("  ", " &nbsp;") for line in text.splitlines())
    return "<html><style>p {margin: 0.5em}</style>" + "".join(f"<p>{each}</p>" for each in lines)


def mail(body="See the attachment.", *attachments, cte=None, subtype="plain"):
    message = EmailMessage()
    message["From"], message["Subject"] = "ann@example.org", "Conjunction"
    message.set_content(body, cte=cte, subtype=subtype)
    for name, data in attachments:
        message.add_attachment(data, maintype="application", subtype="octet-stream", filename=name)
    if attachments:
        message.set_boundary("next-part")
    return message


def with_units(**units):
    record = cdm_record()
    units = {"TCA": "UTC", "SAT1_X": "[km]", "SAT2_CR_R": "m^2", "SAT1_X_DOT": "km/s"} | units
    return as_csv([dict.fromkeys(record, "") | units, record])


def samples() -> list[bytes]:
    return [
        flat_xml().encode(),
        (GREETING + quote(cdm_kvn()) + SIGNATURE).encode(),
        (with_units() + "Total,1\n").encode(),
        mail("Hello", ("a.cdm", cdm_kvn().encode())).as_bytes(),
        mail(html(cdm_kvn()), cte="quoted-printable", subtype="html").as_bytes(),
    ]
