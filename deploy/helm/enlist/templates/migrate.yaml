{{- $secret := .Values.database.migrationSecretName | default .Values.database.secretName -}}
# A hook runs before the chart's other objects exist, so this Job uses none of them.
apiVersion: batch/v1
kind: Job
metadata:
  name: {{ include "enlist.name" . }}-migrate
  labels: {{- include "enlist.labels" . | nindent 4 }}
  annotations:
    helm.sh/hook: pre-install,pre-upgrade
    # The Job stays after it ends, because its log has the database's id.
    helm.sh/hook-delete-policy: before-hook-creation
spec:
  backoffLimit: 4
  template:
    metadata:
      labels:
        {{- include "enlist.release" . | nindent 8 }}
        app.kubernetes.io/component: migrate
    spec:
      {{- include "enlist.pod" . | nindent 6 }}
      restartPolicy: Never
      containers:
        - name: migrate
          {{- include "enlist.container" . | nindent 10 }}
          args:
            - migrate
            - --log_format={{ .Values.logFormat }}
          env:
            - name: ENLIST_DATABASE_URL
              valueFrom:
                secretKeyRef:
                  name: {{ quote $secret }}
                  key: {{ quote .Values.database.secretKey }}
          volumeMounts:
            - {name: database, mountPath: /etc/enlist/database, readOnly: true}
      volumes:
        - name: database
          secret:
            secretName: {{ quote $secret }}
            defaultMode: 0440
