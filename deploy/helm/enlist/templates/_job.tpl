{{/*
A Job that must pass before any replica is touched. It takes `root`, its `name`, its `weight` among
the hooks, the rest of its `pod`, and any other `input`.
A hook runs before the chart's other objects exist.

It stays after it ends, for its log. A Job cannot change, so Helm replaces it. `kubectl apply` does
not, so there it is named after its content, and expires.
*/}}
{{- define "enlist.job" -}}
{{- $pod := print (include "enlist.pod" .root) "\nrestartPolicy: Never\n" .pod -}}
{{- $labels := include "enlist.podLabels" (dict "root" .root "component" .name) -}}
{{- $annotations := toJson .root.Values.jobAnnotations -}}
{{- $name := print (include "enlist.name" .root) "-" .name -}}
{{- $byHelm := include "enlist.appliedByHelm" .root -}}
{{- if not $byHelm -}}
{{- $hash := print $labels $annotations $pod .input | sha256sum | trunc 8 -}}
{{- $name = print (include "enlist.name" .root | trunc 46) "-" .name "-" $hash -}}
{{- end -}}
apiVersion: batch/v1
kind: Job
metadata:
  name: {{ $name }}
  labels: {{- include "enlist.labels" .root | nindent 4 }}
  annotations:
    {{- include "enlist.hook" .weight | nindent 4 }}
    helm.sh/hook-delete-policy: before-hook-creation
    helm.sh/hook-output-log-policy: hook-failed
spec:
  # What fails here is a mistake, which another try would only hide.
  backoffLimit: 0
  {{- if not $byHelm }}
  ttlSecondsAfterFinished: 3600
  {{- end }}
  template:
    metadata:
      labels: {{ $labels }}
      annotations: {{ $annotations }}
    spec: {{- $pod | nindent 6 }}
{{- end -}}

{{- define "enlist.hook" -}}
helm.sh/hook: pre-install,pre-upgrade
helm.sh/hook-weight: {{ quote . }}
{{- end -}}
