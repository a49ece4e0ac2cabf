# For `promtool test rules`. Each series is healthy for 20 minutes, and then faulty for 20.
rule_files: [../../deploy/helm/enlist/files/alerts.yaml]
tests:
  - interval: 1m
    input_series:
      - {series: enlist_ready, values: 1x20 0x20}
      - {series: enlist_wrong_database, values: 0x20 1x20}
      - {series: enlist_table_went_back_total, values: 0x20 1x20}
      - {series: enlist_wrong_schema, values: 0x20 1x20}
      - {series: enlist_seconds_since_sync, values: 0.5x20 60+60x20}
      - {series: enlist_damaged_countries, values: 0x20 2x20}
      - {series: enlist_differing_policies, values: 0x20 1x20}
      - {series: enlist_snapshot_failing, values: 0x20 1x20}
      - {series: enlist_certificate_expiry_timestamp_seconds, values: 606600x40}
      - {series: enlist_no_policy_answers_total, values: 5x20 6+1x20}
      - {series: 'enlist_calls_total{method="GetEmergencyLists", code="OK"}', values: 0+9x40}
      - {series: 'enlist_calls_total{method="GetEmergencyLists", code="UNAVAILABLE"}', values: 5x20 6+1x20}
      - {series: 'enlist_refused_writes_total{code="ABORTED"}', values: 0+1x40}
      - {series: 'enlist_refused_writes_total{code="UNAVAILABLE"}', values: 0x35 1x5}
      - {series: enlist_lock_waits_total, values: 0x15 3x19 60x5}
      - {series: enlist_denied_calls_total, values: 0x35 1x5}
      - {series: 'enlist_clients{state="CURRENT"}', values: 3x40}
      - {series: 'enlist_clients{state="BEHIND"}', values: 0x18 1 0 1x19}
      - {series: 'enlist_clients{state="LOST"}', values: 0x20 1x20}
      - {series: enlist_failing_clients, values: 0x20 1x20}
      - {series: enlist_clients_without_policy, values: 0x20 1x20}
      - {series: 'enlist_reports_failing{pod="b"}', values: 0x20 1x20}
      - {series: 'enlist_seconds_since_sync{pod="b"}', values: 0.5x40}
    promql_expr_test:
      - {expr: ALERTS, eval_time: 20m, exp_samples: []}
      - expr: count(count by (alertname) (ALERTS{alertstate="firing"}))
        eval_time: 40m
        exp_samples: [{labels: '{}', value: 19}]
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 60m
        exp_samples:
          - {labels: '{alertname="EnlistAbsent"}', value: 1}
          - {labels: '{alertname="EnlistTableWentBack"}', value: 1}
  # A replica that has lost a write before its first scrape raises the alert for an hour.
  - interval: 1m
    input_series:
      - {series: enlist_table_went_back_total, values: 1x90}
    promql_expr_test:
      - expr: count(ALERTS{alertname="EnlistTableWentBack"})
        eval_time: 1m
        exp_samples: [{labels: '{}', value: 1}]
      - {expr: 'ALERTS{alertname="EnlistTableWentBack"}', eval_time: 70m, exp_samples: []}
  # Of three deployments, two share a namespace. One that runs hides no other's absence or fault.
  - interval: 1m
    input_series:
      - {series: 'enlist_ready{namespace="a", service="x", pod="1"}', values: 1x20}
      - {series: 'enlist_ready{namespace="a", service="x", pod="replaced"}', values: 1x5}
      - {series: 'enlist_ready{namespace="a", service="y", pod="2"}', values: 1x5}
      - {series: 'enlist_ready{namespace="b", service="x", pod="3"}', values: 1x5}
      - {series: 'enlist_failing_clients{namespace="a", service="x"}', values: 1x20}
      - {series: 'enlist_failing_clients{namespace="a", service="y"}', values: 0x20}
    promql_expr_test:
      - expr: count by (alertname, namespace, service) (ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples:
          - {labels: '{alertname="EnlistAbsent", namespace="a", service="y"}', value: 1}
          - {labels: '{alertname="EnlistAbsent", namespace="b", service="x"}', value: 1}
          - {labels: '{alertname="EnlistAmfFailing", namespace="a", service="x"}', value: 1}
