apiVersion: v1
kind: Service
metadata:
  name: {{ include "enlist.service" . }}
  labels: {{- include "enlist.labels" . | nindent 4 }}
  {{- with .Values.service.annotations }}
  annotations: {{ toJson . }}
  {{- end }}
spec:
  type: {{ .Values.service.type }}
  selector: {{- include "enlist.selector" . | nindent 4 }}
  ports:
    - {name: tls-grpc, port: 50051, targetPort: grpc}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ include "enlist.service" . }}-admin
  labels: {{- include "enlist.labels" . | nindent 4 }}
spec:
  selector: {{- include "enlist.selector" . | nindent 4 }}
  ports:
    - {name: tls-admin, port: 50052, targetPort: admin}
---
# One address for each ready replica, for clients that balance by themselves, and for peers.
apiVersion: v1
kind: Service
metadata:
  name: {{ include "enlist.service" . }}-headless
  labels:
    {{- include "enlist.labels" . | nindent 4 }}
    app.kubernetes.io/component: headless
spec:
  clusterIP: None
  selector: {{- include "enlist.selector" . | nindent 4 }}
  ports:
    - {name: tls-grpc, port: 50051, targetPort: grpc}
    - {name: http, port: 9464, targetPort: http}
