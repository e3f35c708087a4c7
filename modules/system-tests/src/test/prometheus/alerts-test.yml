# For `promtool test rules`. Each case lists every alert that fires, so it shows the others quiet too.
rule_files: [../../../../../config/alerts.yml]

tests:
  - name: a healthy pipeline whose coordinator moves
    interval: 1m
    input_series:
      - {series: 'discern_ready{pipeline="p",instance="a"}', values: 1x60 stale}
      - {series: 'discern_ready{pipeline="p",instance="b"}', values: 1x150}
      - {series: 'discern_serving_version{pipeline="p"}', values: 1+1x150}
      - {series: 'discern_refit_failing{pipeline="p"}', values: 0x150}
      - {series: 'discern_predictions_total{pipeline="p",instance="a"}', values: 0+600x60 stale}
      - {series: 'discern_predictions_total{pipeline="p",instance="b"}', values: _x61 36600+600x89}
      - {series: 'discern_labels_total{pipeline="p",instance="a"}', values: 0+60x60 stale}
      - {series: 'discern_labels_total{pipeline="p",instance="b"}', values: _x61 3660+60x89}
      - {series: 'discern_rejects_total{pipeline="p",instance="b",reason="not-json"}', values: _x61 61+1x89}
      - {series: 'discern_error_rate{pipeline="p"}', values: 0.1x150}
      - {series: 'discern_recent_error_rate{pipeline="p"}', values: 0.12x150}
      - {series: 'discern_recent_outcomes{pipeline="p"}', values: 500x150}
      - {series: 'discern_recent_baseline_error_rate{pipeline="p",baseline="majority"}', values: 0.5x150}
      - {series: 'discern_last_drift_timestamp_seconds{pipeline="p"}', values: 0x150}
      - {series: 'discern_class_last_drift_timestamp_seconds{pipeline="p",class="fraud",measure="recall"}', values: 0x150}
      - {series: 'discern_lag_records{pipeline="p",role="labels"}', values: 90000-500x150}
    promql_expr_test:
      - {expr: 'count_over_time(ALERTS[3h])', eval_time: 150m, exp_samples: []}

  - name: each fault, in a pipeline of its own
    interval: 1m
    input_series:
      - {series: 'discern_ready{pipeline="gone"}', values: 1x70 stale}
      - {series: 'discern_ready{pipeline="stuck"}', values: 0x80}
      - {series: 'discern_serving_version{pipeline="untaught"}', values: 0x80}
      - {series: 'discern_refit_failing{pipeline="untaught"}', values: 1x80}
      - {series: 'discern_serving_version{pipeline="singular"}', values: 7x80}
      - {series: 'discern_refit_failing{pipeline="singular"}', values: 1x80}
      - {series: 'discern_error_rate{pipeline="wrong"}', values: 0.1x80}
      - {series: 'discern_recent_error_rate{pipeline="wrong"}', values: 0.6x80}
      - {series: 'discern_recent_outcomes{pipeline="wrong"}', values: 500x80}
      - {series: 'discern_recent_baseline_error_rate{pipeline="wrong",baseline="majority"}', values: 0.5x80}
      - {series: 'discern_model_threshold{pipeline="wrong"}', values: 0x80}
      - {series: 'discern_model_threshold{pipeline="thresholded"}', values: 0.05x80}
      - {series: 'discern_recent_error_rate{pipeline="thresholded"}', values: 0.03x80}
      - {series: 'discern_recent_outcomes{pipeline="thresholded"}', values: 500x80}
      - {series: 'discern_recent_baseline_error_rate{pipeline="thresholded",baseline="majority"}', values: 0.01x80}
      - {series: 'discern_last_drift_timestamp_seconds{pipeline="drifted"}', values: 0x74 4500x5}
      - {series: 'discern_last_drift_timestamp_seconds{pipeline="recovered"}', values: 60x80}
      - {series: 'discern_predictions_total{pipeline="unlabelled"}', values: 0+100x80}
      - {series: 'discern_labels_total{pipeline="unlabelled"}', values: 50x80}
      - {series: 'discern_predictions_total{pipeline="garbled"}', values: 0x80}
      - {series: 'discern_labels_total{pipeline="garbled"}', values: 0x80}
      - {series: 'discern_rejects_total{pipeline="garbled",reason="not-json"}', values: 0+10x80}
      - {series: 'discern_lag_records{pipeline="slow",role="observations"}', values: 0+1000x80}
      - {series: 'discern_join_stalled{pipeline="blocked",instance="a"}', values: 0x70 1x10}
      - {series: 'discern_join_stalled{pipeline="slow",instance="a"}', values: 0x77 1x3}
    promql_expr_test:
      - expr: sum by (alertname, pipeline) (ALERTS{alertstate="firing"})
        eval_time: 80m
        exp_samples:
          - {labels: '{alertname="DiscernDown",pipeline="gone"}', value: 1}
          - {labels: '{alertname="DiscernNotReady",pipeline="stuck"}', value: 1}
          - {labels: '{alertname="DiscernNoModel",pipeline="untaught"}', value: 1}
          - {labels: '{alertname="DiscernRefitFailing",pipeline="singular"}', value: 1}
          - {labels: '{alertname="DiscernErrorRateHigh",pipeline="wrong"}', value: 1}
          - {labels: '{alertname="DiscernWorseThanGuessing",pipeline="wrong"}', value: 1}
          - {labels: '{alertname="DiscernDrift",pipeline="drifted"}', value: 1}
          - {labels: '{alertname="DiscernLabelsStopped",pipeline="unlabelled"}', value: 1}
          - {labels: '{alertname="DiscernRejecting",pipeline="garbled"}', value: 1}
          - {labels: '{alertname="DiscernFallingBehind",pipeline="slow"}', value: 1}
          - {labels: '{alertname="DiscernJoinStalled",pipeline="blocked"}', value: 1}

  - name: a fall in one class names it, for a quarter of an hour
    interval: 1m
    input_series:
      - {series: 'discern_class_last_drift_timestamp_seconds{pipeline="p",instance="a",class="fraud",measure="recall"}', values: 0x9 600x20}
      - {series: 'discern_class_last_drift_timestamp_seconds{pipeline="p",instance="a",class="fraud",measure="precision"}', values: 0x30}
      - {series: 'discern_class_last_drift_timestamp_seconds{pipeline="p",instance="a",class="ok",measure="recall"}', values: 0x30}
    alert_rule_test:
      - {alertname: DiscernClassDrift, eval_time: 9m, exp_alerts: []}
      - alertname: DiscernClassDrift
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: warning, pipeline: p, class: fraud, measure: recall}
            exp_annotations: {summary: The recall of the class fraud has fallen in p}
      - {alertname: DiscernClassDrift, eval_time: 26m, exp_alerts: []}
