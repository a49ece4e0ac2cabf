{{- $labels := include "enlist.labels" . | fromYaml -}}
{{- if .Values.serviceMonitor.enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: {{ include "enlist.name" . }}
  labels: {{ merge dict .Values.serviceMonitor.labels $labels | toJson }}
spec:
  # Makes the job label "enlist".
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels:
      {{- include "enlist.release" . | nindent 6 }}
      app.kubernetes.io/component: headless
  endpoints:
    - port: http
{{- end }}
{{- if .Values.alerts.enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ include "enlist.name" . }}
  labels: {{ merge dict .Values.alerts.labels $labels | toJson }}
spec: {{- .Files.Get "files/alerts.yaml" | nindent 2 }}
{{- end }}
