{{- include "enlist.requireSecrets" . -}}
{{- include "enlist.refuseEarlierDefaults" . -}}
{{- include "enlist.refuseRemovedValues" . -}}
{{- $service := include "enlist.service" . -}}
{{- $domain := print "." .Release.Namespace ".svc" -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ include "enlist.name" . }}
  labels: {{- include "enlist.labels" . | nindent 4 }}
  annotations:
    enlist/replicas: {{ quote .Values.replicas }}
spec:
  replicas: {{ include "enlist.replicas" . }}
  # A gRPC client must find a new replica before the next old one stops. It looks only once it has lost
  # a connection, which is after the delay, and at most every 30 s.
  minReadySeconds: {{ add .Values.shutdownDelaySeconds 30 }}
  strategy:
    rollingUpdate:
      maxSurge: 1
      maxUnavailable: 0
  selector:
    matchLabels: {{- include "enlist.selector" . | nindent 6 }}
  template:
    metadata:
      labels: {{ include "enlist.podLabels" (dict "root" . "component" "server") }}
      {{- with .Values.podAnnotations }}
      annotations: {{ toJson . }}
      {{- end }}
    spec:
      {{- include "enlist.pod" . | nindent 6 }}
      # The program exits within 9 seconds of the delay's end.
      terminationGracePeriodSeconds: {{ add .Values.shutdownDelaySeconds 15 }}
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {{- include "enlist.selector" . | nindent 14 }}
          {{- if semverCompare ">=1.27-0" .Capabilities.KubeVersion.Version }}
          # In a rollout, the pods that are about to go do not count.
          matchLabelKeys: [pod-template-hash]
          {{- end }}
      # Not a second constraint: a node that lacks a zone would be left out of the first one too.
      affinity:
        podAntiAffinity:
          preferredDuringSchedulingIgnoredDuringExecution:
            - weight: 100
              podAffinityTerm:
                topologyKey: topology.kubernetes.io/zone
                labelSelector:
                  matchLabels: {{- include "enlist.selector" . | nindent 20 }}
      {{- with include "enlist.policyJoiner" . }}
      {{- . | nindent 6 }}
      {{- end }}
      containers:
        - name: enlist
          {{- include "enlist.container" . | nindent 10 }}
          args:
            - serve
            - --listen=0.0.0.0:50051
            - --admin_listen=0.0.0.0:50052
            - --http_listen=0.0.0.0:9464
            - --peers={{ $service }}-headless{{ $domain }}:50051
            - --snapshot_path=/var/lib/enlist/snapshot
            - --tls_require_amf_cert={{ include "enlist.requireAmfCert" . }}
            - --threads={{ .Values.threads }}
            - --shutdown_delay={{ .Values.shutdownDelaySeconds }}s
            - --log_format={{ .Values.logFormat }}
            {{- with .Values.admin.writers }}
            - {{ print "--admin_writers=" (join "," .) | quote }}
            {{- end }}
            {{- with .Values.admin.countryWriters }}
            - {{ print "--admin_country_writers=" (join "," .) | quote }}
            {{- end }}
            {{- with .Values.admin.readers }}
            - {{ print "--admin_readers=" (join "," .) | quote }}
            {{- end }}
            {{- with .Values.database.id }}
            - {{ print "--database_id=" . | quote }}
            {{- end }}
            {{- if .Values.initialPolicies }}
            - --initial_policies=/etc/enlist/policies/policies.json
            {{- if .Values.initialAccept }}
            - --accept_file=/etc/enlist/accept/accepted
            {{- end }}
            {{- end }}
          env:
            - name: ENLIST_DATABASE_URL
              valueFrom:
                secretKeyRef:
                  name: {{ quote .Values.database.secretName }}
                  key: {{ quote .Values.database.secretKey }}
            # As variables, so that `enlist query` in the pod has them too.
            - {name: ENLIST_TLS_CERT, value: /etc/enlist/tls/tls.crt}
            - {name: ENLIST_TLS_KEY, value: /etc/enlist/tls/tls.key}
            - {name: ENLIST_TLS_CA, value: /etc/enlist/tls/ca.crt}
            - name: ENLIST_TLS_SERVER_NAME
              value: {{ .Values.tls.serverName | default (print $service $domain) | quote }}
          ports:
            - {name: grpc, containerPort: 50051}
            - {name: admin, containerPort: 50052}
            - {name: http, containerPort: 9464}
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 2
            timeoutSeconds: 2
          livenessProbe:
            httpGet: {path: /livez, port: http}
            timeoutSeconds: 2
          volumeMounts:
            - {name: snapshot, mountPath: /var/lib/enlist}
            - {name: database, mountPath: /etc/enlist/database, readOnly: true}
            - {name: tls, mountPath: /etc/enlist/tls, readOnly: true}
            {{- if .Values.initialPolicies }}
            {{- include "enlist.policyMounts" . | nindent 12 }}
            {{- end }}
      volumes:
        - name: snapshot
          emptyDir: {}
        - name: database
          secret:
            secretName: {{ quote .Values.database.secretName }}
            defaultMode: 0440
        - name: tls
          secret:
            secretName: {{ quote .Values.tls.secretName }}
            # The files are root's. Without an fsGroup, the pod's user may be in no group that has them.
            defaultMode: {{ if (.Values.podSecurityContext).fsGroup }}0440{{ else }}0444{{ end }}
        {{- if .Values.initialPolicies }}
        {{- include "enlist.policyVolumes" (dict "root" . "name" "policies") | nindent 8 }}
        {{- end }}
