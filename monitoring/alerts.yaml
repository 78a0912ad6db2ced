# Prometheus alert rules for `policycheck serve`. docs/admission.md describes the metrics.
groups:
  - name: policycheck
    rules:
      - alert: PolicycheckDown
        expr: absent(policycheck_ready == 1)
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: No replica of the admission webhook is ready
          description: Unless it is a dry run, the API server refuses every write that the webhook covers.

      - alert: PolicycheckReplicaUnready
        expr: policycheck_ready == 0
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} is not ready"
          description: Its log gives the cause, which is often a role that cannot list what constraints look up.

      - alert: PolicycheckReloadFailed
        expr: policycheck_last_reload_successful == 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} cannot load its new {{ $labels.subject }}"
          description: It goes on with the last good version, but a replica that restarts will not come up.

      - alert: PolicycheckCannotCheck
        expr: |
          sum by (job) (increase(policycheck_admission_requests_total{outcome="error"}[5m]))
            + sum by (job) (increase(policycheck_admission_refusals_total{reason=~"busy|too_large"}[5m])) > 0
        for: 10m
        labels:
          severity: critical
        annotations:
          summary: Requests are refused because they cannot be checked
          description: Look for "outcome":"error" in the decision log.

      - alert: PolicycheckDenialsHigh
        expr: |
          sum by (job) (rate(policycheck_admission_requests_total{outcome="denied"}[5m]))
            > 0.1 * sum by (job) (rate(policycheck_admission_requests_total[5m]))
          and sum by (job) (increase(policycheck_admission_requests_total{outcome="denied"}[5m])) > 20
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: Over a tenth of admission requests are denied
          description: A controller may be retrying an object that a rule denies. The dashboard shows which rule.

      - alert: PolicycheckSlow
        expr: histogram_quantile(0.99, sum by (job, le) (rate(policycheck_admission_duration_seconds_bucket[5m]))) > 1
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: One admission request in a hundred takes over a second
          description: Add replicas or workers if requests are waiting, and otherwise look for a slow rule.

      - alert: PolicycheckInventoryStale
        expr: policycheck_inventory_stale == 1
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} gets no updates from the cluster"
          description: It denies the requests whose constraints look up other objects or Namespaces.

      - alert: PolicycheckLosingWorkers
        expr: increase(policycheck_lost_workers_total[15m]) > 3
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} keeps losing worker processes"
          description: A rule may be running out of time or memory.

      - alert: PolicycheckCertificateExpiring
        expr: policycheck_certificate_expiry_timestamp_seconds - time() < 7 * 86400
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: The certificate of {{ $labels.instance }} ends within a week
          description: After that, the API server cannot call the webhook.
