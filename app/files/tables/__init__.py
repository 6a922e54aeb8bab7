"""Stage 2: from cells to tables, each with one row of headings and its years running down."""

from simcore.forwards import forwarder

__getattr__ = forwarder(__name__)
