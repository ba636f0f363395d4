"""Small tables for people, in four markups. Their cells stay text in each."""

import html
import re
from typing import NamedTuple

from skerry.errors import printable
from skerry.formats.exports import csv_text

Entry = str | int | float | None

_LATEX = {letter: f"\\{letter}" for letter in "&%$#_{}"} | {
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "[": "{[}", "]": "{]}", "*": "{*}"},
}


class Tabulation(NamedTuple):
    name: str
    title: str
    columns: list[str]
    rows: list[list[Entry]]
    note: str = ""

    def markdown(self) -> str:
        header, *body = ([_markdown(text) for text in row] for row in self._texts())
        widths = [max(3, *map(len, column)) for column in zip(header, *body, strict=True)]
        lines = (
            " | ".join(map(str.ljust, row, widths))
            for row in (header, ["-" * width for width in widths], *body)
        )
        table = "".join(f"| {line} |\n" for line in lines)
        return f"### {_markdown(self.title)}\n\n{table}" + f"\n{_markdown(self.note)}\n" * bool(self.note)

    def csv(self) -> str:
        return csv_text(self.columns, self.rows)

    def latex(self) -> str:
        header, *body = (" & ".join(map(_latex, row)) + r" \\" for row in self._texts())
        layout = "".join("r" if numeric else "l" for numeric in self._numeric())
        caption = _latex(f"{self.title}. {self.note}".strip())
        lines = [
            r"\begin{table}",
            rf"\caption{{{caption}}}",
            rf"\begin{{tabular}}{{{layout}}}",
            r"\hline",
            header,
            r"\hline",
        ]
        return "\n".join([*lines, *body, r"\hline", r"\end{tabular}", r"\end{table}", ""])

    def html(self) -> str:
        styles = [f' style="text-align:{"right" if numeric else "left"}"' for numeric in self._numeric()]
        rows = (
            "".join(
                f"<{tag}{style}>{html.escape(text)}</{tag}>" for style, text in zip(styles, row, strict=True)
            )
            for tag, row in zip(["th", *["td"] * len(self.rows)], self._texts(), strict=True)
        )
        table = f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"
        return table + f"<p>{html.escape(self.note)}</p>" * bool(self.note)

    def _texts(self) -> list[list[str]]:
        return [[*map(_text, self.columns)], *([*map(_text, row)] for row in self.rows)]

    def _numeric(self) -> list[bool]:
        return [
            not any(isinstance(row[column], str) for row in self.rows) for column in range(len(self.columns))
        ]


def _text(entry: Entry) -> str:
    if isinstance(entry, float):
        return f"{entry:z.0f}" if 1e4 <= abs(entry) < 1e15 else f"{entry:z.4g}"
    return "-" if entry is None else printable(str(entry))


def _markdown(text: str) -> str:
    return re.sub(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", printable(text))


def _latex(text: str) -> str:
    return "".join(_LATEX.get(letter, letter) for letter in printable(text))
