"""What every chart looks like."""

from typing import Any

Spec = dict[str, Any]

INK, FAINT, RULE = "#26302e", "#5b6562", "#e4e1d8"
FONT = "Helvetica, Arial, Liberation Sans, sans-serif"
