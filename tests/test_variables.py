import pytest

from gateway.errors import ConfigurationError
from gateway.settings import Settings, load_settings
from gateway.variables import unknown_variables


@pytest.mark.parametrize(
    ("name", "ending"),
    [
        ("GATEWAY_LIMIT__MAX_ORDER_FACE", "GATEWAY_LIMITS__MAX_ORDER_FACE?"),
        ("GATEWAY_LIMITS_MAX_DAILY_FACE", "GATEWAY_LIMITS__MAX_DAILY_FACE?"),
        ("GATEWAY_ABOVE_FACE", "GATEWAY_APPROVAL__ABOVE_FACE?"),
        ("GATEWAY_HTTP_PORT", "GATEWAY_HTTP__PORT?"),
        ("gateway_enviroment", "GATEWAY_ENVIRONMENT?"),
        ("GATEWAY_ENV", "GATEWAY_ENVIRONMENT?"),
        ("GATEWAY_CONFIG_FILE", "GATEWAY_CONFIG?"),
        ("GATEWAY_ACCOUNTS", "GATEWAY_LIMITS__ACCOUNTS?"),
        ("GATEWAY_TLS_ENABLED", "TLS__ENABLED?"),
        ("GATEWAY_RISK__CAP", "names no setting."),
    ],
)
def test_a_near_miss_of_a_setting_is_an_error_that_does_not_show_its_value(monkeypatch, name, ending):
    monkeypatch.setenv(name, "s3cret")
    with pytest.raises(ConfigurationError, match=name) as refusal:
        load_settings()
    assert str(refusal.value).endswith(ending) and "s3cret" not in str(refusal.value)


def test_settings_and_the_variables_of_other_software_stop_nothing():
    ours = ["CONFIG", "DATA_DIR", "data_dir", "LIMITS", "FIX__TLS__ENABLED", "CME__PARTY_ID"]
    theirs = ["INTERFACE", "SERVICE_HOST", "SERVICE_PORT_HTTP", "PORT_8080_TCP_ADDR", "DB_SERVICE_PORT"]
    addresses = dict.fromkeys(["GATEWAY_PORT", "GATEWAY_HTTP_PORT"], "tcp://127.0.0.1:8080")
    assert list(unknown_variables(Settings, {f"GATEWAY_{name}": "1" for name in ours + theirs} | addresses)) == []
    others = {f"GATEWAY_{name}": "1" for name in ("IP", "URL", "TOKEN", "HOST", "ID")}
    assert [found.near_miss for found in unknown_variables(Settings, others)] == [False] * 5
