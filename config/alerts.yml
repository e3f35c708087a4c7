# Prometheus alert rules for Discern; docs/monitoring.md explains them.
# The cluster's series move between instances with the coordinator, so each rule drops `instance`.
groups:
  - name: discern
    rules:
      - alert: DiscernDown
        expr: max by (pipeline) (last_over_time(discern_ready[1h])) unless max by (pipeline) (discern_ready)
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "No instance of {{ $labels.pipeline }} answers"

      - alert: DiscernNotReady
        expr: discern_ready == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} is not processing; its /health/ready says why"

      - alert: DiscernNoModel
        expr: max by (pipeline) (discern_serving_version) == 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.pipeline }} has no model; it needs labelled rows of two classes"

      - alert: DiscernRefitFailing
        expr: max by (pipeline) (discern_refit_failing) == 1 and max by (pipeline) (discern_serving_version) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.pipeline }} cannot fit a new model; the dashboard says why"

      - alert: DiscernErrorRateHigh
        expr: |
          max by (pipeline) (discern_recent_error_rate) > 1.5 * max by (pipeline) (discern_error_rate) + 0.02
            and max by (pipeline) (discern_recent_outcomes) >= 200
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.pipeline }} is wrong {{ $value | humanizePercentage }} of the time, far more than usual"

      # A threshold accepts more errors on purpose, to miss fewer of a rare class.
      - alert: DiscernWorseThanGuessing
        expr: |
          max by (pipeline) (discern_recent_error_rate)
            > max by (pipeline) (discern_recent_baseline_error_rate{baseline="majority"})
            and max by (pipeline) (discern_recent_outcomes) >= 200
            unless max by (pipeline) (discern_model_threshold) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.pipeline }} does worse than guessing the commonest class"

      - alert: DiscernDrift
        expr: time() - max by (pipeline) (discern_last_drift_timestamp_seconds > 0) < 900
        labels: {severity: info}
        annotations:
          summary: "The error rate of {{ $labels.pipeline }} has jumped"

      - alert: DiscernClassDrift
        expr: time() - max by (pipeline, class, measure) (discern_class_last_drift_timestamp_seconds > 0) < 900
        labels: {severity: warning}
        annotations:
          summary: "The {{ $labels.measure }} of the class {{ $labels.class }} has fallen in {{ $labels.pipeline }}"

      - alert: DiscernLabelsStopped
        expr: |
          max by (pipeline) (rate(discern_labels_total[1h])) == 0
            and max by (pipeline) (rate(discern_predictions_total[1h])) > 0
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.pipeline }} predicts but gets no labels, so its error rate is unknown"

      - alert: DiscernRejecting
        expr: |
          sum by (pipeline) (rate(discern_rejects_total[10m]))
            > 0.05 * sum by (pipeline) (rate(discern_predictions_total[10m]) + rate(discern_labels_total[10m]))
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.pipeline }} rejects more than one record for every twenty that it uses"

      - alert: DiscernFallingBehind
        expr: |
          sum by (pipeline) (discern_lag_records) > 10000
            and sum by (pipeline) (deriv(discern_lag_records[10m])) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.pipeline }} is falling behind its input"

      - alert: DiscernJoinStalled
        expr: max by (pipeline) (discern_join_stalled) == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.pipeline }} cannot join labels; the dashboard names the partition"
