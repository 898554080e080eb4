# Every instance reports the same figures from the shared database, so each rule takes `max by (job, ...)` and
# raises one alert. docs/operations.md lists the metrics; alerts_test.yml tests these rules.
groups:
  - name: freddie-gateway-availability
    rules:
      - alert: GatewayDown
        expr: max by (job) (up{job=~"freddie-gateway.*"}) == 0 or absent(up{job=~"freddie-gateway.*"})
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: "No gateway instance answers Prometheus."
          runbook_url: docs/runbook.md#gatewaydown

      - alert: GatewayInstanceDown
        expr: up{job=~"freddie-gateway.*"} == 0 and on (job) max by (job) (up) == 1
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} does not answer Prometheus."
          runbook_url: docs/runbook.md#gatewayinstancedown

      - alert: GatewayDatabaseDown
        expr: max by (job) (gateway_database_up) == 0
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: "No instance can write to the database."
          runbook_url: docs/runbook.md#gatewaydatabasedown

      - alert: GatewayInstanceCutOff
        expr: gateway_database_up == 0 and on (job) max by (job) (gateway_database_up) == 1
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} cannot write to the database, but another instance can."
          runbook_url: docs/runbook.md#gatewayinstancecutoff

      - alert: GatewayNoLeader
        expr: max by (job, role) (gateway_leader_alive) == 0
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: "No process leads the {{ $labels.role }} role."
          runbook_url: docs/runbook.md#gatewaynoleader

      - alert: GatewayLeaderFlapping
        expr: max by (job, role) (increase(gateway_leader_changes_total[15m])) > 4
        labels: {severity: warning}
        annotations:
          summary: "The lead of the {{ $labels.role }} role keeps changing."
          runbook_url: docs/runbook.md#gatewayleaderflapping

  - name: freddie-gateway-session
    rules:
      - alert: FixSessionDown
        expr: |
          max by (job, session) (fix_session_expected) == 1
          and max by (job, session) (fix_session_logged_on) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "The {{ $labels.session }} session should be logged on, and is not."
          runbook_url: docs/runbook.md#fixsessiondown

      - alert: FixSessionFlapping
        expr: max by (job, session) (increase(fix_logons_total[15m])) > 4
        labels: {severity: warning}
        annotations:
          summary: "The {{ $labels.session }} session keeps logging on again."
          runbook_url: docs/runbook.md#fixsessionflapping

      - alert: FixSessionLeftLoggedOut
        expr: |
          max by (job, session) (fix_session_in_schedule) == 1
          and max by (job, session) (fix_session_expected) == 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "An operator has left the {{ $labels.session }} session logged out during its schedule."
          runbook_url: docs/runbook.md#fixsessionleftloggedout

      - alert: FixRejects
        expr: max by (job, session, direction) (increase(fix_messages_total{msg_type=~"3|j"}[10m])) > 0
        labels: {severity: warning}
        annotations:
          summary: "A Reject or BusinessMessageReject went {{ $labels.direction }} on the {{ $labels.session }} session."
          runbook_url: docs/runbook.md#fixrejects

  - name: freddie-gateway-work
    rules:
      - alert: GatewayOutboxStuck
        expr: |
          max by (job) (gateway_outbox_age_seconds) > 60
          and on (job) max by (job) (fix_session_logged_on) == 1
          unless on (job) max by (job) (gateway_halted) == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "Messages wait in the outbox although the session is logged on."
          runbook_url: docs/runbook.md#gatewayoutboxstuck

      - alert: GatewayHaltedForLong
        expr: max by (job) (gateway_halted) == 1
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "New orders have been halted for 30 minutes."
          runbook_url: docs/runbook.md#gatewayhaltedforlong

      - alert: GatewayApprovalWaiting
        expr: max by (job) (gateway_approval_age_seconds) > 1800
        labels: {severity: warning}
        annotations:
          summary: "A request has waited 30 minutes for a second person."
          runbook_url: docs/runbook.md#gatewayapprovalwaiting

      - alert: GatewayApprovalExpired
        expr: max by (job) (increase(gateway_approvals_total{outcome="expired"}[1h])) > 0
        labels: {severity: warning}
        annotations:
          summary: "A request expired before anyone approved it."
          runbook_url: docs/runbook.md#gatewayapprovalexpired

      - alert: GatewayBreakUrgent
        expr: |
          max by (job, kind) (gateway_breaks_open{kind=~"traded_outright|invalid_cusip|wrong_cusip|invalid_price|flagged_as_exchange|overfill|wrong_fill|one_leg_dead|cancel_after_fill|delivery_in_doubt|wrong_tie|unknown_order|sequence_.*|stp_.*|internal_error"}) > 0
        labels: {severity: critical}
        annotations:
          summary: "A {{ $labels.kind }} break is open: positions or bookings may be wrong."
          runbook_url: docs/runbook.md#gatewaybreakurgent

      - alert: GatewayBreakOpen
        expr: |
          max by (job, kind) (gateway_breaks_open{kind!~"traded_outright|invalid_cusip|wrong_cusip|invalid_price|flagged_as_exchange|overfill|wrong_fill|one_leg_dead|cancel_after_fill|delivery_in_doubt|wrong_tie|unknown_order|sequence_.*|stp_.*|internal_error"}) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "A {{ $labels.kind }} break needs a person."
          runbook_url: docs/runbook.md#gatewaybreakopen

      - alert: GatewayWaitOverdue
        expr: max by (job, next_move) (gateway_waits_overdue) > 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "An exchange or order has waited too long for the {{ $labels.next_move }}."
          runbook_url: docs/runbook.md#gatewaywaitoverdue

      - alert: GatewaySettlementNear
        expr: max by (job, next_move) (gateway_waits_near_settlement) > 0
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: "An exchange or order is near its settlement date, and still waits for the {{ $labels.next_move }}."
          runbook_url: docs/runbook.md#gatewaysettlementnear

      - alert: GatewayJournalBacklog
        expr: |
          max by (job) (gateway_journal_backlog) > 1000
          or (max by (job) (gateway_journal_backlog) > 0
              and max by (job) (increase(gateway_apply_latency_seconds_count[2m])) == 0)
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "The venue's messages are not being applied."
          runbook_url: docs/runbook.md#gatewayjournalbacklog

      - alert: GatewayStpLag
        expr: max by (job) (gateway_stp_lag_seconds) > 60
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "Committed STP rows have not reached their file."
          runbook_url: docs/runbook.md#gatewaystplag

      - alert: GatewaySlow
        expr: max by (job) (histogram_quantile(0.95, rate(gateway_apply_latency_seconds_bucket[5m]))) > 2.5
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "More than one message in twenty waits over 2.5 seconds to be applied."
          runbook_url: docs/runbook.md#gatewayslow
