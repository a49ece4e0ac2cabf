{{- if .Values.networkPolicy.enabled -}}
{{- $amfs := .Values.networkPolicy.amfFrom | default list -}}
{{- if $amfs }}{{/* Replicas follow each other on the AMF port. */}}
{{- $amfs = append $amfs (dict "podSelector" (dict "matchLabels" (include "enlist.selector" . | fromYaml))) -}}
{{- end -}}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ include "enlist.name" . }}
  labels: {{- include "enlist.labels" . | nindent 4 }}
spec:
  podSelector:
    matchLabels: {{- include "enlist.selector" . | nindent 6 }}
  policyTypes: [Ingress]
  # A rule with an empty `from` admits anybody, so the admin port has a rule only if it has peers.
  ingress:
    - ports: [{port: 50051}]
      from: {{ toJson $amfs }}
    - ports: [{port: 9464}]
      from: {{ toJson (.Values.networkPolicy.metricsFrom | default list) }}
    {{- with .Values.networkPolicy.adminFrom }}
    - ports: [{port: 50052}]
      from: {{ toJson . }}
    {{- end }}
{{- end }}
