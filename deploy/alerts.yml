# Example rules for Prometheus. Every server reports the same jobs and mail, hence max().
groups:
  - name: muster
    rules:
      - alert: MusterDown
        expr: up{job="muster"} == 0
        for: 2m
        annotations:
          summary: "{{ $labels.instance }} does not answer."
      - alert: MusterDatabaseDown
        expr: muster_database_up == 0
        for: 1m
        annotations:
          summary: "{{ $labels.instance }} cannot reach the database."
      - alert: MusterWithoutWorker
        expr: muster_redis_up == 0 or muster_workers == 0
        for: 2m
        annotations:
          summary: Redis is away, or no worker is alive.
      - alert: MusterErrors
        expr: sum(rate(muster_requests_total{status=~"5.."}[5m])) / sum(rate(muster_requests_total[5m])) > 0.02
        for: 5m
        annotations:
          summary: More than 2% of requests fail.
      - alert: MusterSlow
        expr: histogram_quantile(0.95, sum by (le) (rate(muster_request_duration_seconds_bucket[5m]))) > 1
        for: 10m
        annotations:
          summary: One request in twenty takes over a second.
      - alert: MusterJobsLate
        expr: max(muster_jobs{state="late"}) > 0
        annotations:
          summary: A job has been due for over five minutes.
      - alert: MusterJobsFailed
        expr: max(muster_jobs{state="failed"}) > 0
        for: 15m
        annotations:
          summary: A job failed. /admin has the reason.
      - alert: MusterMailPaused
        expr: max(muster_mail_paused) == 1
        for: 10m
        annotations:
          summary: The mail server takes no mail.
      - alert: MusterDiskLow
        expr: muster_disk_free_bytes < 2^30
        for: 5m
        annotations:
          summary: "{{ $labels.instance }} has less than 1 GB free."
