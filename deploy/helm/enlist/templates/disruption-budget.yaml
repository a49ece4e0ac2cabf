apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: {{ include "enlist.name" . }}
  labels: {{- include "enlist.labels" . | nindent 4 }}
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {{- include "enlist.selector" . | nindent 6 }}
