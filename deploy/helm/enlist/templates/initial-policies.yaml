{{- define "enlist.checkPod" -}}
containers:
  - name: check
    {{- include "enlist.container" . | nindent 4 }}
    args: [check, --initial, /etc/enlist/policies/policies.json]
    volumeMounts:
      - {name: policies, mountPath: /etc/enlist/policies, readOnly: true}
volumes: {{- include "enlist.policyVolumes" (dict "root" . "name" "check") | nindent 2 }}
{{ include "enlist.policyJoiner" . }}
{{- end -}}

{{- if .Values.initialPolicies -}}
{{- include "enlist.policyMaps" (dict "root" . "name" "policies") }}
{{- if ne .Values.image.tag "0.1.0" }}{{/* That image has no such command. */}}
{{- /* The check has a copy of its own, so that a wrong file never reaches the replicas' one. */}}
{{- include "enlist.policyMaps" (dict "root" . "name" "check" "hookWeight" -2) }}
---
{{ include "enlist.job" (dict "root" . "name" "check" "weight" -1 "pod" (include "enlist.checkPod" .)
     "input" .Values.initialPolicies) }}
{{- end }}
{{- end }}
