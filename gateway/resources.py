"""Where the shipped configuration, dictionaries and migrations are, in a wheel or in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
_ROOT = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent

CONFIG = _ROOT / "config"
MIGRATIONS = _ROOT / "migrations"
DEFAULT_PROFILE = CONFIG / "tradeweb.toml"
DEFAULT_DICTIONARY = _ROOT / "fix_dictionaries" / "FIX44-tradeweb.xml"
