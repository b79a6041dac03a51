"""Lines above a table's header that stand for options, such as `# fleet: monday.fleet.csv`.

A saved problem names its companions this way, so that one which has gone missing is an error
and not a rule lost in silence.
"""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from vrpstudio.formats.options import OPTIONS, ReadOptions
from vrpstudio.formats.project.roads import found_again, is_file
from vrpstudio.formats.text.cells import parse_flag, parse_number, quoted
from vrpstudio.formats.text.source import FileError, Source
from vrpstudio.model import InputError
from vrpstudio.model.notices import Advice, Remedy
from vrpstudio.travel.roads import is_server

LINES = [name for name, option in OPTIONS.items() if option.in_line]
FILES = [name for name in LINES if OPTIONS[name].form == "path"]
HEAD_LETTERS = 5_000
# A spreadsheet may add quotation marks, and pad the line with separators.
_LINE = re.compile(
    rf'"?# ({"|".join(LINES)}): (.+?)"?(?:[,;\t ]|"")*+',
    re.IGNORECASE,
)


def with_preamble(source: Source, folder: Path, options: ReadOptions) -> ReadOptions:
    """The options, and whatever the file's own lines add to them."""
    for option, text in preamble_of(source).items():
        if getattr(options, option) is None and not (option == "depots" and options.depot):
            try:
                options = replace(options, **{option: _value(option, text, folder)})
            except ValueError as error:
                raise _refusal(source, f"'# {option}'", error) from None
    return options


def preamble_of(source: Source) -> dict[str, str]:
    lines = (line.strip() for line in source.text[:HEAD_LETTERS].splitlines())
    return {m[1].lower(): m[2].replace('""', '"') for line in lines if (m := _LINE.fullmatch(line))}


def preamble_rows(options: dict[str, str]) -> list[list[str]]:
    return [[f"# {option}: {text}"] for option, text in options.items() if text]


def _refusal(source: Source, where: str, error: ValueError) -> InputError:
    if isinstance(error, InputError) and error.advice:
        return FileError(f"{source.name}, {where}: ", *error.parts, ".")
    return source.error(str(error).removesuffix("."), where)


def usable_map(text: str, folder: Path) -> str:
    if is_server(text):  # a file from elsewhere must not send its stops anywhere
        advice = Advice(Remedy.CHOOSE_SERVER, server=text)
        raise InputError("a server is contacted only when you choose it", advice)
    if not is_file(path := found_again(text, folder)):
        raise InputError(
            f"there is no map at {text}: copy it beside this file", Advice(Remedy.FIND_MAP)
        )
    return path


def _value(option: str, text: str, folder: Path) -> Any:
    if option == "roads":
        return usable_map(text, folder)
    if option not in FILES:
        parsers: dict[object, Any] = {"amount": parse_number, "flag": parse_flag}
        return parsers.get(OPTIONS[option].form, str)(text)
    if Path(text).name != text:  # a file from elsewhere must not reach into other folders
        raise InputError(f"{quoted(text)} is not a plain file name: name a file in the same folder")
    if not is_file(folder / text):
        raise InputError(f"{text} is not in the same folder: copy it there, or delete this line")
    return folder / text
