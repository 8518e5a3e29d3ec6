"""Results that print as a small table."""

from abc import ABC, abstractmethod
from html import escape


class Result(ABC):
    """A result prints as a small table, and is the base of the methods' frozen dataclasses."""

    @abstractmethod
    def rows(self) -> dict[str, str]:
        """Return the labels and the rounded values that the result prints."""

    def __repr__(self) -> str:
        rows = self.rows()
        width = max(map(len, rows))
        return "\n".join(f"{label:<{width}}  {text}" for label, text in rows.items())

    def _repr_html_(self) -> str:
        rows = (
            f"<tr><th>{escape(label)}</th><td>{escape(text)}</td></tr>"
            for label, text in self.rows().items()
        )
        return f'<table class="table result">{"".join(rows)}</table>'
