# The rules of three releases. One runs and has faults, and two have never been reached.
rule_files: ["*.rules"]
tests:
  - interval: 1m
    input_series:
      - {series: 'enlist_ready{namespace="core", service="enlist-headless"}', values: 0x9}
      - {series: 'enlist_clients{namespace="core", service="enlist-headless", state="LOST"}', values: 1x9}
      - {series: 'enlist_wrong_database{namespace="other", service="enlist-headless"}', values: 1x9}
    promql_expr_test:
      - expr: count by (alertname, namespace, service) (ALERTS{alertstate="firing"})
        eval_time: 9m
        exp_samples:
          - {labels: '{alertname="EnlistNotReady", namespace="core", service="enlist-headless"}', value: 1}
          - {labels: '{alertname="EnlistAmfLost", namespace="core", service="enlist-headless"}', value: 1}
          - {labels: '{alertname="EnlistAbsent", namespace="lab", service="enlist-headless"}', value: 1}
          - {labels: '{alertname="EnlistAbsent", namespace="core", service="site1-enlist-headless"}', value: 1}
