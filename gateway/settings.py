"""Settings: defaults, then a TOML file, then the environment."""

import os
import tomllib
from collections.abc import Mapping
from datetime import date, time
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any, Literal
from urllib.parse import quote, urlsplit

from pydantic import BaseModel, ConfigDict, Field, PositiveInt, SecretStr, ValidationError
from pydantic_settings import BaseSettings, PydanticBaseSettingsSource, SettingsConfigDict

from gateway.errors import ConfigurationError
from gateway.resources import DEFAULT_DICTIONARY
from gateway.variables import unknown_variables

Port = Annotated[int, Field(ge=1, le=65535)]
Code = Annotated[str, Field(pattern=r"^[ -~]{1,128}$")]
CompId = Annotated[str, Field(pattern=r"^[!-~]{1,64}$")]
_NO_VARIABLES = "\0"  # a prefix that none can have


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class HttpSettings(Section):
    host: str = "127.0.0.1"
    """The address that the API listens on."""
    port: Port = 8080
    """The port that the API listens on."""
    certificate: Path | None = None
    """A PEM certificate chain. With it the API speaks HTTPS."""
    private_key: Path | None = None
    """The certificate's key, unless the same file holds it."""
    behind_tls_proxy: bool = False
    """Lets production listen beyond loopback without HTTPS, because a proxy in front ends TLS."""
    max_body_bytes: int = Field(default=8 * 1024 * 1024, ge=1024)
    """The largest JSON request."""
    max_requests_per_second: PositiveInt = 2000
    """The most requests a second for each token, on each instance."""
    stall_seconds: float = Field(default=30, gt=0, le=3600)
    """How long a client may go without sending its request or reading the answer before it is disconnected."""


class TlsSettings(Section):
    enabled: bool = False
    """Whether to speak TLS. The certificate and host name are always verified."""
    ca_file: Path | None = None
    """PEM authorities to trust instead of the system's."""
    server_name: str | None = None
    """The name expected in the certificate, if it is not the host's."""
    certificate: Path | None = None
    """Our PEM client certificate, if the venue asks for one."""
    private_key: Path | None = None
    """The client certificate's key, unless the same file holds it."""


class ScheduleSettings(Section):
    start: time
    """When to log on, in New York, on bond-market days."""
    end: time
    """When to log out. If this is before `start`, the session opens on the evening before its trading day."""
    reset: Literal["daily", "weekly", "never"] = "daily"
    """How often sequence numbers start again at 1."""
    closed_dates: frozenset[date] = frozenset()
    """Days without a session, beyond weekends and bond-market holidays."""


class FixSettings(Section):
    host: str = "127.0.0.1"
    """The venue's host."""
    port: Port = 9878
    """The venue's port."""
    backup_hosts: tuple[Annotated[str, Field(pattern=r"^\S+:\d{1,5}$")], ...] = ()
    """Further `host:port` addresses, tried in turn when a connection or its Logon fails."""
    sender_comp_id: CompId = "CLIENT"
    """Our SenderCompID(49)."""
    target_comp_id: CompId = "TRADEWEB"
    """The venue's CompID."""
    sender_sub_id: Code | None = None
    """SenderSubID(50), on every message."""
    target_sub_id: Code | None = None
    """TargetSubID(57), on every message."""
    on_behalf_of_comp_id: Code | None = None
    """OnBehalfOfCompID(115), on application messages."""
    reset_on_logon: bool = False
    """Whether every Logon carries ResetSeqNumFlag(141). Use it only if the venue requires it, because a reset discards
    what the venue sent while the session was down."""
    resend_chunk: PositiveInt | None = None
    """The most messages that one ResendRequest asks for. Without it, a request has no end."""
    send_next_expected: bool = False
    """Whether our Logon carries NextExpectedMsgSeqNum(789)."""
    max_latency_seconds: PositiveInt | None = None
    """How far a message's SendingTime(52) may be from our clock. Without it, there is no check."""
    status_requests_per_second: int = Field(default=20, ge=2, le=1000)
    """How fast live orders are asked about after a reset, a skip or a restore."""
    heartbeat_seconds: int = Field(default=30, ge=1, le=3600)
    """HeartBtInt(108)."""
    reconnect_seconds: float = Field(default=5, gt=0, le=3600)
    """The pause before connecting again."""
    username: CompId | None = None
    """Username(553) on the Logon."""
    password: SecretStr | None = None
    """Password(554) on the Logon. Give it in the environment, or use `password_file`."""
    password_file: Path | None = None
    """A file that holds the password. It is read at each Logon."""
    new_password_file: Path | None = None
    """A file that holds NewPassword(925). The next Logon asks for the change, and later ones use the new password.
    After a failed Logon the other password is tried, so once the change is made, copy it to `password_file`."""
    allow_plain_tcp: bool = False
    """Lets production reach a remote host without TLS, as over a private line."""
    tls: TlsSettings = TlsSettings()
    schedule: ScheduleSettings | None = None


class CmeSettings(FixSettings):
    port: Port = 9880
    """CME STP's port."""
    target_comp_id: CompId = "CME"
    """The CompID that CME gives you for its side. The default is the simulator's."""
    reconnect_seconds: float = Field(default=30, gt=0, le=3600)
    """The least time between two connection attempts. A value below 30 is allowed only for a loopback host."""
    party_id: CompId
    """PartyID(448): the firm whose trades to subscribe to."""
    look_back_hours: int = Field(default=24, ge=0, le=24 * 366)
    """How far back the very first subscription starts."""
    profile: Path | None = None
    """A TOML file with the assumed values that you change."""


class VenueSettings(Section):
    profile: Path | None = None
    """A TOML file with the entries of the venue profile that you change or confirm."""
    dictionary: Path = DEFAULT_DICTIONARY
    """The QuickFIX dictionary for the session. The default is the shipped one."""


class StpSettings(Section):
    directory: Path | None = None
    """Where the STP files go. The default is `stp` in the data directory. A space is an error in a path that you set,
    and a warning in the default one."""
    format: Literal["comma", "fixed"] = "comma"
    """Comma-delimited or fixed columns."""
    release: int = Field(default=46, ge=1, le=46)
    """The release of the file's layout."""
    customer_name: str = ""
    """The Customer Name column."""
    branch_name: str = ""
    """The Branch Name column."""
    customer_location: Literal["", "NY", "LDN", "TKY"] = ""
    """The Customer Location column."""
    derived_amounts: bool = True
    """Whether amounts that the gateway worked out, such as each account's share of the cash, are written."""


class LimitSettings(Section):
    max_order_face: PositiveInt | None = None
    """The most original face in one exchange or order."""
    max_daily_face: PositiveInt | None = None
    """The most original face submitted in one New York day, including face that is later cancelled or rejected."""
    max_messages_per_trade: int = Field(5000, ge=100, le=50_000)
    """An exchange, order or trade with more messages is set aside with a break, so that it holds up no other."""
    accounts: frozenset[str] | None = None
    """The only accounts that may be allocated to."""
    min_limit_price: Annotated[Decimal, Field(gt=0)] | None = None
    """The lowest limit that an order or an amendment may have, in percent of par."""
    max_limit_price: Annotated[Decimal, Field(gt=0)] | None = Decimal(300)
    """The highest limit that an order or an amendment may have, in percent of par."""
    blackout_dates: frozenset[date] = frozenset()
    """Days on which nothing may be submitted or settle."""
    repeats: Literal["warn", "refuse"] = "warn"
    """What becomes of an OMS's exchange that has the same pool, account and face as another. With `refuse` it needs
    `allow_repeat`, as it always does in an upload or a ticket."""


class ApprovalSettings(Section):
    above_face: Annotated[int, Field(ge=0)] | None = None
    """A submission whose total original face is above this waits for a second person. Unset, nothing waits."""
    people: dict[str, frozenset[str]] = {}
    """Each person's other names, such as their tokens and their account on the gateway's machine."""


Age = Annotated[int, Field(ge=1, le=366 * 86400)]


class ChaseSettings(Section):
    gateway_seconds: Age = 300
    """How long a message may wait to leave before it is overdue."""
    approver_seconds: Age = 1800
    """How long a request may wait for a second person."""
    trader_seconds: Age = 3600
    """How long an exchange or order may wait for a trader on Tradeweb's screen."""
    allocator_seconds: Age = 3600
    """How long a trade may wait to be allocated."""
    venue_seconds: Age = 900
    """How long the venue may take over an answer, a report or an Exchange ID."""
    operator_seconds: Age = 1800
    """How long an exchange or order may wait on an open break."""
    settlement_days: int = Field(default=1, ge=0, le=30)
    """A settlement date is near when it is at most this many bond-market days away, or past."""


class ExchangeSettings(Section):
    enabled: bool = True
    """Whether to take new exchanges. Off, production does not ask for the profile's values that only they need."""


class OrderSettings(Section):
    enabled: bool = False
    """Whether to take ordinary orders as well as exchanges."""


def is_private_url(url: str) -> bool:
    """Whether nobody between the two ends can read what is sent to it."""
    parts = urlsplit(url)
    on_loopback = parts.hostname in ("127.0.0.1", "::1", "localhost")
    return bool(parts.hostname) and (parts.scheme == "https" or (parts.scheme == "http" and on_loopback))


class OidcGroup(Section):
    name: str
    """The group, exactly as the provider gives it. Write one `[[oidc.groups]]` table for each, and at least one."""
    role: Literal["reader", "trader", "admin"]
    """The role of its members."""
    accounts: Annotated[frozenset[str], Field(min_length=1, max_length=1000)] | None = None
    """The only accounts that its members see and trade. Unset, they have every account."""

    def model_post_init(self, _context: object) -> None:
        if self.role == "admin" and self.accounts:
            raise ValueError("an admin cannot be limited to accounts")


class OidcSettings(Section):
    issuer: str
    """The provider's issuer URL, exactly as its ID tokens give it."""
    client_id: Code
    """The gateway's client at the provider."""
    client_secret: SecretStr | None = None
    """The client's secret. Give it in the environment, or use `client_secret_file`. A public client has none."""
    client_secret_file: Path | None = None
    """A file that holds the secret. It is read at each sign-in."""
    token_endpoint_auth_method: Literal["client_secret_basic", "client_secret_post"] | None = None
    """How the secret is sent. Unset, the header is used, unless the provider offers only the other way."""
    redirect_url: str
    """The console's address as browsers see it, ending in `/console/sign-in/callback`."""
    ca_file: Path | None = None
    """PEM authorities to trust for the provider."""
    scopes: tuple[Code, ...] = ("profile",)
    """What to ask for besides `openid`."""
    name_claim: str = "preferred_username"
    """The claim that gives the name to show. A person is identified by the issuer and `sub`."""
    groups_claim: str = "groups"
    """The claim that lists a person's groups."""
    groups: Annotated[tuple[OidcGroup, ...], Field(min_length=1)]
    allow_tokens: bool = True
    """Whether a token can still sign in to the console. The API always takes tokens."""

    def model_post_init(self, _context: object) -> None:
        if not (is_private_url(self.issuer) and is_private_url(self.redirect_url)):
            raise ValueError("issuer and redirect_url must use HTTPS, except on loopback")
        if not self.redirect_url.endswith("/console/sign-in/callback"):
            raise ValueError("redirect_url must end in /console/sign-in/callback")

    def secret(self) -> str | None:
        if self.client_secret_file:
            return _read_secret(self.client_secret_file)
        return self.client_secret.get_secret_value() if self.client_secret else None


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="GATEWAY_", env_nested_delimiter="__", extra="forbid", frozen=True)

    environment: Literal["test", "production"] = "test"
    """Production makes further checks before it starts, and the database remembers which environment it is."""
    data_dir: Path = Path("data")
    """Holds the SQLite database, the STP directory and working files."""
    database_url: SecretStr | None = None
    """A SQLAlchemy URL. The default is SQLite in the data directory. A PostgreSQL URL may name several hosts, and takes
    libpq's parameters, such as `sslmode` and `options`."""
    database_password_file: Path | None = None
    """A file that holds the PostgreSQL password, so that you can leave it out of the URL."""
    database_timeout_seconds: float = Field(default=10, gt=0, le=3600)
    """How long PostgreSQL may take to answer one call. It does not limit `verify`, or the `db` commands' long steps."""
    hang_seconds: float = Field(default=15, ge=1, le=3600)
    """How long a child of `serve` may show no sign of life before it is replaced."""
    break_grace_seconds: float = Field(default=30, ge=0, le=86400)
    """How long a pending break waits for a later message to explain it before it opens."""
    order_cutoff: time = time(0)
    """The New York time at which queued orders, and requests that still await approval, expire."""
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    """The least severe log line to write."""
    http: HttpSettings = HttpSettings()
    fix: FixSettings = FixSettings()
    venue: VenueSettings = VenueSettings()
    stp: StpSettings = StpSettings()
    limits: LimitSettings = LimitSettings()
    approval: ApprovalSettings = ApprovalSettings()
    chase: ChaseSettings = ChaseSettings()
    exchanges: ExchangeSettings = ExchangeSettings()
    orders: OrderSettings = OrderSettings()
    cme: CmeSettings | None = None
    oidc: OidcSettings | None = None

    @classmethod
    def settings_customise_sources(
        cls,
        settings_cls: type[BaseSettings],
        init_settings: PydanticBaseSettingsSource,
        env_settings: PydanticBaseSettingsSource,
        dotenv_settings: PydanticBaseSettingsSource,
        file_secret_settings: PydanticBaseSettingsSource,
    ) -> tuple[PydanticBaseSettingsSource, ...]:
        return (init_settings,) if vars(env_settings)["env_prefix"] == _NO_VARIABLES else (env_settings, init_settings)

    @classmethod
    def only(cls, **values: Any) -> "Settings":
        """These values over the defaults, whatever the environment holds."""
        return cls(_env_prefix=_NO_VARIABLES, **values)

    @property
    def database(self) -> str:
        if self.database_url:
            url = self.database_url.get_secret_value()
            if self.database_password_file:
                url += f"{'&' if '?' in url else '?'}password={quote(_read_secret(self.database_password_file), '')}"
            return url
        return f"sqlite:///{self.data_dir.absolute() / 'gateway.db'}"

    @property
    def stp_directory(self) -> Path:
        return self.stp.directory or self.data_dir / "stp"

    @property
    def run_directory(self) -> Path:
        """Files that mean nothing after a restart."""
        return self.data_dir / "run"


def _read_secret(path: Path) -> str:
    try:
        return path.read_bytes().decode("utf-8-sig", "replace").rstrip("\r\n")
    except OSError as error:
        raise ConfigurationError(f"cannot read {path}: {error.strerror}") from None


def read_toml(path: Path) -> dict[str, Any]:
    try:
        data = path.read_bytes()
        return tomllib.loads(data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"))
    except (OSError, ValueError) as error:
        raise ConfigurationError(f"cannot read {path}: {error}") from error


def describe(error: ValidationError, unknown: str) -> str:
    """Name each fault without quoting its value, which may be a secret."""

    def fault(detail: Mapping[str, Any]) -> str:
        message = unknown if detail["type"] == "extra_forbidden" else detail["msg"].removeprefix("Value error, ")
        return f"{'.'.join(map(str, detail['loc']))}: {message}".removeprefix(": ")

    return "; ".join(map(fault, error.errors()))


def load_settings(path: Path | None = None) -> Settings:
    path = path or (Path(named) if (named := os.environ.get("GATEWAY_CONFIG")) else None)
    if misspelt := [unknown.detail for unknown in unknown_variables(Settings) if unknown.near_miss]:
        raise ConfigurationError(" ".join(misspelt))
    values = read_toml(path) if path else {}
    if hidden := [key for key in values if key.startswith("_")]:  # BaseSettings would take these as its own options
        raise ConfigurationError(f"{hidden[0]}: no such setting")
    try:
        return Settings(**values)
    except ValidationError as error:
        raise ConfigurationError(describe(error, "no such setting")) from None
    except ValueError as error:
        raise ConfigurationError(f"{error}; a list in the environment is written as JSON") from None
