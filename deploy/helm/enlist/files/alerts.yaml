# Prometheus alert rules for Enlist. docs/operations.md says what to do for each.
# The labels namespace, job and service tell one deployment from another.
groups:
  - name: enlist
    rules:
      - alert: EnlistNotReady
        expr: enlist_ready == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The replica has read neither its database nor a snapshot, and answers no AMF.

      # A replica that is gone has no series for the other rules to match. The first part remembers
      # each deployment for a day, so that one that runs does not hide one that is gone.
      - alert: EnlistAbsent
        expr: >-
          group by (namespace, job, service) (last_over_time(enlist_ready[1d]))
          unless on (namespace, job, service) enlist_ready
          or on () absent(enlist_ready)
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: Prometheus reaches no replica of this deployment.

      - alert: EnlistWrongDatabase
        expr: enlist_wrong_database == 1
        labels: {severity: critical}
        annotations:
          summary: The database has another id. The replica keeps its table and refuses writes.

      # The second half is for a replica that has counted one before its first scrape.
      - alert: EnlistTableWentBack
        expr: >-
          increase(enlist_table_went_back_total[1h]) > 0
          or (enlist_table_went_back_total > 0 unless enlist_table_went_back_total offset 1h)
        labels: {severity: critical}
        annotations:
          summary: A restore or a failover has lost an acknowledged write, and AMFs get the table without it.

      - alert: EnlistWrongSchema
        expr: enlist_wrong_schema == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The schema is missing, too old or too new. The replica refuses writes.

      - alert: EnlistOutOfSync
        expr: enlist_seconds_since_sync > 60
        labels: {severity: warning}
        annotations:
          summary: The replica has not read its database for a minute, and may miss changes.

      - alert: EnlistDamagedRows
        expr: enlist_damaged_countries > 0
        labels: {severity: warning}
        annotations:
          summary: Stored rows fail validation. Their country is served as last written.

      - alert: EnlistRowsDifferFromHistory
        expr: enlist_differing_policies > 0
        labels: {severity: warning}
        annotations:
          summary: AMFs get policy that was edited in SQL, and that no revision records.

      - alert: EnlistSnapshotFailing
        expr: enlist_snapshot_failing == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The snapshot cannot be written, so a restart without the database is not safe.

      - alert: EnlistCertificateExpiring
        expr: enlist_certificate_expiry_timestamp_seconds - time() < 7 * 86400
        labels: {severity: warning}
        annotations:
          summary: The certificate in service expires within a week.

      - alert: EnlistAnswersWithoutPolicy
        expr: rate(enlist_no_policy_answers_total[5m]) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Handsets register in a network that has no policy, and get no numbers.

      - alert: EnlistReadsFailing
        expr: rate(enlist_calls_total{method="GetEmergencyLists", code!="OK"}[5m]) > 0
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: AMFs keep getting errors from GetEmergencyLists.

      - alert: EnlistWritesFailing
        expr: increase(enlist_refused_writes_total{code=~"UNAVAILABLE|INTERNAL"}[10m]) > 0
        labels: {severity: warning}
        annotations:
          summary: A write failed through no fault of the writer.

      - alert: EnlistWritesBlocked
        expr: increase(enlist_lock_waits_total[10m]) > 10 or increase(enlist_ended_sessions_total[10m]) > 0
        labels: {severity: warning}
        annotations:
          summary: Writes have waited for the store's lock. The log names the session that held it.

      - alert: EnlistCallsDenied
        expr: increase(enlist_denied_calls_total[10m]) > 0
        labels: {severity: warning}
        annotations:
          summary: A caller with a valid certificate tried what its identity does not allow.

      # Every replica counts the AMFs of all, so these four take one figure for each deployment.
      - alert: EnlistAmfBehind
        expr: max by (namespace, job, service) (enlist_clients{state="BEHIND"}) > 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: An AMF does not hold the store's table. `enlist status` names it.

      - alert: EnlistAmfLost
        expr: max by (namespace, job, service) (enlist_clients{state="LOST"}) > 0
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: An AMF has stopped reporting, and may still send old lists. `enlist status` names it.

      - alert: EnlistAmfFailing
        expr: max by (namespace, job, service) (enlist_failing_clients) > 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: An AMF sends accepts without the lists. `enlist status` names it, and says why.

      - alert: EnlistAmfWithoutPolicy
        expr: max by (namespace, job, service) (enlist_clients_without_policy) > 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: An AMF has found a policy for none of its accepts. `enlist status` names its network.

      - alert: EnlistReportsFailing
        expr: enlist_reports_failing == 1 and enlist_seconds_since_sync < 10
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The replica reads its database, but cannot store the AMFs' reports.
