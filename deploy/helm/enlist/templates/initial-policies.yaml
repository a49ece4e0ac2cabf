{{- if .Values.initialPolicies -}}
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "enlist.name" . }}-policies
  labels: {{- include "enlist.labels" . | nindent 4 }}
# As octets, so that the program reads the file as it was saved, in whichever encoding.
binaryData:
  policies.json: {{ b64enc .Values.initialPolicies | quote }}
{{- end }}
