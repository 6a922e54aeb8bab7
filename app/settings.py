"""Settings, from HINDSIGHT_* environment variables."""

from datetime import timedelta
from ipaddress import ip_address
from pathlib import Path
from typing import Literal, Self

from platformdirs import user_data_path
from pydantic import Field, model_validator
from pydantic_settings import BaseSettings, SettingsConfigDict
from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from simcore.errors import InputError

_PACKAGE = Path(__file__).parent
# Templates, static files and migrations: inside the wheel, or beside the package in a checkout.
ASSETS = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parent

MAX_UPLOAD_BYTES = 20 * 2**20
MAX_ROWS = 200_000
LOST_AFTER = timedelta(seconds=15)
RECORDS_FILE, JOBS_FILE = "hindsight.sqlite", "jobs.sqlite"

_POSTGRES = ("postgres", "postgresql", "postgresql+psycopg")


def is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ip_address(host or "").is_loopback
    except ValueError:
        return False


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="HINDSIGHT_", hide_input_in_errors=True)

    data: Path = Field(default_factory=lambda: user_data_path("hindsight"))
    host: str = "127.0.0.1"
    port: int = Field(8000, ge=1, le=65535)
    # The address that people use, and the TLS proxies whose forwarded headers are believed.
    public_url: str | None = Field(None, pattern=r"^https?://[^/@\s]+/?$")
    proxies: str = ""
    # A Postgres database, to use in place of the files in `data`. It may hold a password.
    database_url: str = Field("", repr=False)
    # Whether this process runs queued jobs, or leaves them to workers.
    jobs: bool = True
    # How long a job's heartbeat may be missed before the job is given to another worker.
    lost_after_seconds: int = Field(LOST_AFTER.seconds, ge=2, le=3600)
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    @model_validator(mode="after")
    def _names_postgres(self) -> Self:
        try:
            if not self.database_url or make_url(self.database_url).drivername in _POSTGRES:
                return self
        except (ArgumentError, ValueError):
            pass
        raise InputError(
            "HINDSIGHT_DATABASE_URL must look like postgresql://user:password@host:5432/database"
        )

    @property
    def lost_after(self) -> timedelta:
        return timedelta(seconds=self.lost_after_seconds)

    @property
    def exposed(self) -> bool:
        """Whether anyone but this computer's own user might reach the server."""
        return bool(self.public_url or self.proxies) or not is_loopback(self.host)

    @property
    def origin(self) -> str:
        """The start of any link that is printed."""
        host = {"0.0.0.0": "localhost", "::": "localhost"}.get(self.host, self.host)
        own = f"http://{f'[{host}]' if ':' in host else host}:{self.port}"
        return (self.public_url or own).rstrip("/").lower()

    @property
    def records_url(self) -> URL:
        return self._url(RECORDS_FILE)

    @property
    def jobs_url(self) -> URL:
        """In Postgres, the queue has a schema of its own beside the records."""
        return self._url(JOBS_FILE)

    @property
    def place(self) -> str:
        """Where the records are, fit to print: no password, in the address or in its query."""
        url = self.records_url
        return f"the Postgres database {url.database}" if self.database_url else str(self.data)

    def _url(self, file: str) -> URL:
        if self.database_url:
            return make_url(self.database_url).set(drivername="postgresql+psycopg")
        return URL.create("sqlite", database=str(self.data.resolve() / file))
