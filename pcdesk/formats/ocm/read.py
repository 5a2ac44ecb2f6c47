from typing import Any


def recognises(head: str) -> bool:
    return False


def parse(text: str, name: str) -> Any:
    raise NotImplementedError
