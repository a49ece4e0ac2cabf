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
{{- /* Each metric gets this release's labels: first those that have labels, and then the others. */}}
{{- $own := printf "namespace=%q, service=\"%s-headless\"" .Release.Namespace (include "enlist.service" .) }}
{{- $rules := .Files.Get "files/alerts.yaml" }}
{{- $rules = regexReplaceAll `(enlist_\w+)\{` $rules (print "${1}{" $own ", ") }}
{{- $rules = regexReplaceAll `(enlist_\w+)([^\w{])` $rules (print "${1}{" $own "}${2}") }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ include "enlist.name" . }}
  labels: {{ merge dict .Values.alerts.labels $labels | toJson }}
spec: {{- $rules | nindent 2 }}
{{- end }}
