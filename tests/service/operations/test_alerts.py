import re

import pytest
import yaml

from gateway.domain.breaks.kinds import KINDS
from tests.service.operations.prometheus import PROMETHEUS, QUERIES, ROOT, RULES, metrics_in, promtool, scrape

ALERTS = {rule["alert"] for rule in RULES}
EXPRESSIONS = [rule["expr"] for rule in RULES] + QUERIES
FROM_PROMETHEUS = {"up", "ALERTS"}


@pytest.mark.parametrize("command", ["check config prometheus.yml", "test rules alerts_test.yml"])
def test_promtool_passes(command):
    code, output = promtool(*command.split())
    assert code == 0, output


def test_every_alert_is_tested_both_firing_and_quiet():
    cases = yaml.safe_load((PROMETHEUS / "alerts_test.yml").read_text())["tests"]
    tested = {(check["alertname"], len(check["exp_alerts"])) for case in cases for check in case["alert_rule_test"]}
    assert tested == {(alert, firing) for alert in ALERTS for firing in (0, 1)}


def test_every_alert_links_to_its_own_section_of_the_runbook():
    assert set(re.findall(r"^### (.+)$", (ROOT / "docs/runbook.md").read_text(), re.MULTILINE)) == ALERTS
    for rule in RULES:
        assert rule["annotations"]["runbook_url"] == f"docs/runbook.md#{rule['alert'].lower()}"


def test_every_metric_in_the_rules_and_the_dashboard_exists_from_the_first_scrape(desk):
    used = set().union(*map(metrics_in, EXPRESSIONS))
    assert used - {sample.name for sample in scrape(desk)} == FROM_PROMETHEUS


def test_every_label_and_value_that_they_select_exists(desk):
    samples = scrape(desk)
    selected = [
        (name, label, value)
        for name, matchers in re.findall(r"(\w+)\{([^}]*)\}", "\n".join(EXPRESSIONS))
        for label, values in re.findall(r'(\w+)[=!]~?"([^"]*)"', matchers)
        for value in values.split("|")
        if name not in FROM_PROMETHEUS and label != "job"
    ]
    assert ("gateway_breaks_open", "kind", "traded_outright") in selected
    for name, label, value in selected:
        assert any(s.name == name and re.fullmatch(value, s.labels.get(label, "")) for s in samples), (name, value)


def test_every_kind_of_break_raises_exactly_one_of_the_two_break_alerts():
    matchers = re.findall(r'kind([=!])~"([^"]*)"', "\n".join(rule["expr"] for rule in RULES))
    for kind in KINDS:
        assert sum(bool(re.fullmatch(pattern, kind)) == (sign == "=") for sign, pattern in matchers) == 1, kind


def test_every_dashboard_query_parses(tmp_path):
    rules = [{"record": f"query_{number}", "expr": query} for number, query in enumerate(QUERIES)]
    (path := tmp_path / "queries.yml").write_text(yaml.safe_dump({"groups": [{"name": "dashboard", "rules": rules}]}))
    code, output = promtool("check", "rules", path)
    assert code == 0, output
    assert f"{len(QUERIES)} rules found" in output
