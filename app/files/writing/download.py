"""A file on its way to a browser."""

import re
import unicodedata
from dataclasses import dataclass
from urllib.parse import quote

from simcore.base.plain_text import plain_text

MEDIA_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "pdf": "application/pdf",
    "json": "application/json",
}
# File systems allow 255 bytes.
_LONGEST_NAME_BYTES = 120


@dataclass(frozen=True)
class Download:
    """`owner` is a name that a user chose, and `what` is ours: "Glen Affric", "records"."""

    owner: str
    what: str
    suffix: str
    content: bytes

    @property
    def headers(self) -> dict[str, str]:
        """The name in letters, digits and hyphens: in full, and in ASCII for older clients."""
        plain = unicodedata.normalize("NFKD", self.owner).encode("ascii", "ignore").decode()
        return {
            "Content-Type": MEDIA_TYPES[self.suffix],
            "Content-Disposition": f'attachment; filename="{self._name(plain)}"; '
            f"filename*=UTF-8''{quote(self._name(self.owner))}",
        }

    def _name(self, owner: str) -> str:
        short = plain_text(owner).encode()[:_LONGEST_NAME_BYTES].decode(errors="ignore")
        return "-".join([*re.findall(r"[^\W_]+", short), self.what]) + f".{self.suffix}"
