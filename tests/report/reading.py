import pypdf


def pages_of(path):
    """Each page's selectable text, with all white space as single spaces."""
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(path).pages]


def text_of(path):
    return " ".join(pages_of(path))
