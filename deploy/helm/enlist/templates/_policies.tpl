{{/*
initialPolicies, on its way to /etc/enlist/policies/policies.json in a pod.

A ConfigMap holds 1 MiB, and `kubectl apply` must fit a copy of it into 256 KiB. So a larger file
travels in pieces, which an init container joins. It does so under Helm too, which a chart cannot
tell from Argo CD.
*/}}

{{/* In base64, so that the program reads the file as it was saved. Blanks separate the pieces. */}}
{{- define "enlist.pieces" -}}
{{- $text := b64enc .Values.initialPolicies -}}
{{- $size := 240000 -}}
{{- range untilStep 0 (len $text) $size }}{{ if . }} {{ end }}{{ substr . (add . $size | int) $text }}{{ end -}}
{{- end -}}

{{/* These two take `root`, and the `name` of the first ConfigMap after the release's. */}}
{{- define "enlist.policyMaps" -}}
{{- range $i, $piece := include "enlist.pieces" .root | splitList " " }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "enlist.name" $.root }}-{{ $.name }}{{ if $i }}-{{ $i }}{{ end }}
  labels: {{- include "enlist.labels" $.root | nindent 4 }}
  {{- with $.hookWeight }}
  annotations:
    {{- include "enlist.hook" . | nindent 4 }}
    helm.sh/hook-delete-policy: before-hook-creation,hook-succeeded
  {{- end }}
binaryData:
  policies.json: {{ quote $piece }}
{{- end }}
{{- end -}}

{{- define "enlist.policyVolumes" -}}
{{- $name := print (include "enlist.name" .root) "-" .name -}}
{{- $count := include "enlist.pieces" .root | splitList " " | len -}}
{{- if eq $count 1 -}}
- name: policies
  configMap:
    name: {{ $name }}
{{- else -}}
- name: policies
  emptyDir: {}
- name: pieces
  projected:
    sources:
      {{- range until $count }}
      - configMap:
          name: {{ $name }}{{ if . }}-{{ . }}{{ end }}
          items: [{key: policies.json, path: {{ printf "%03d" . | quote }}}]
      {{- end }}
{{- end -}}
{{- end -}}

{{- define "enlist.policyJoiner" -}}
{{- if include "enlist.pieces" . | contains " " -}}
initContainers:
  - name: join-policies
    {{- include "enlist.container" . | nindent 4 }}
    command: [sh, -c, "cat /etc/enlist/pieces/* > /etc/enlist/policies/policies.json"]
    volumeMounts:
      - {name: pieces, mountPath: /etc/enlist/pieces, readOnly: true}
      - {name: policies, mountPath: /etc/enlist/policies}
{{- end -}}
{{- end -}}
